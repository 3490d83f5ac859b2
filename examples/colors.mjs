// Asks the terminal for its colours. No reply is left for the shell's prompt, and no key is lost.
import { createInterface } from 'node:readline/promises';
import { configure, isForeground } from 'ttysig';

const { stdin, stdout } = process;
const COLOR = /\x1b\](10|11);([\w:/#]*)(?:\x07|\x1b\\)/g;
const ATTRIBUTES = /\x1b\[\?[\d;]*c/;

async function askColors(timeout = 1000) {
  if (!stdin.isTTY || !stdout.isTTY || !isForeground()) return {};
  // Before the question, or the replies would be echoed.
  const guard = configure(stdin, { mode: 'cbreak' });
  // Nearly every terminal answers the last query, DA1. Replies come in order, so that one ends the wait.
  stdout.write('\x1b]10;?\x1b\\' + '\x1b]11;?\x1b\\' + '\x1b[c');

  let input = '';
  await new Promise((resolve) => {
    const timer = setTimeout(finish, timeout);
    function onData(bytes) {
      input += bytes.toString('latin1');
      if (ATTRIBUTES.test(input)) finish();
    }
    function finish() {
      clearTimeout(timer);
      stdin.off('data', onData).pause();
      resolve();
    }
    stdin.on('data', onData).resume();
  });
  guard.restore();

  // All else was typed by the user. The next reader of stdin gets it.
  stdin.unshift(Buffer.from(input.replace(COLOR, '').replace(ATTRIBUTES, ''), 'latin1'));
  const colors = Object.fromEntries([...input.matchAll(COLOR)].map(([, id, color]) => [id, color]));
  return { foreground: colors[10], background: colors[11] };
}

const { foreground = 'unknown', background = 'unknown' } = await askColors();
console.log(`Foreground ${foreground}, background ${background}.`);

const prompt = createInterface({ input: stdin, output: stdout });
console.log(`Hello, ${await prompt.question('Name? ')}.`);
prompt.close();
