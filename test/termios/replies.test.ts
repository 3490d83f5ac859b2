// Reading from the terminal under a guard, as docs/settings.md and examples/colors.mjs do it.
import { expect, test } from '@jest/globals';
import { inspect } from '../../lib/testing/inspection';
import { ready, start, until } from '../helpers';

const QUERIES = '\x1b]10;?\x1b\\\x1b]11;?\x1b\\\x1b[c';
const ATTRIBUTES = '\x1b[?62;22c';

const NO_TIMERS = ['--import', 'data:text/javascript,globalThis.setTimeout = () => {}'];

/**
 * Runs the example before a shell's `read`, and sends it each piece once it has read the one before.
 * Unless `flags` are given, its time-out never comes, so only a reply can end its wait.
 */
async function answering(pieces, rest, flags = NO_TIMERS) {
  const script =
    '"$@" examples/colors.mjs; echo prompt; read -r line; echo "The shell got <$line>"';
  await using job = await start('sh', ['-c', script, 'sh', process.execPath, ...flags]);
  await job.waitForOutput(QUERIES);
  for (const piece of pieces) {
    await job.write(Buffer.from(piece, 'latin1'));
    await until(() => inspect(job).unreadInput() === 0);
  }
  await job.waitForOutput('Name? ');
  await job.write(rest);
  await job.waitForOutput('prompt');
  await expect(job).toHaveRestoredTerminal();
  await job.write('\n');
  await job.waitForExit();
  expect(job.output).toContain('The shell got <>');
  expect(job.output).not.toContain('^[');
  return job.output;
}

test('the colours are read from split replies, and the keys among them are kept', async () => {
  const output = await answering(
    [
      'Z\x1b]10;rgb:ff',
      'ff/ffff/ffff\x1b',
      '\\o\x1b]11;rgb:0000/2b2b/3636\x07\xc3',
      '\xab\x1b[?6',
      '2;22c ',
    ],
    'B\r',
  );
  expect(output).toContain('Foreground rgb:ffff/ffff/ffff, background rgb:0000/2b2b/3636.');
  expect(output).toContain('Hello, Zoë B.');
});

test('the reply to DA1 ends the wait where the colours get none', async () => {
  const output = await answering([ATTRIBUTES], 'Ann\r');
  expect(output).toContain('Foreground unknown, background unknown.');
  expect(output).toContain('Hello, Ann.');
});

test('a terminal that answers nothing ends the wait too, and the keys are kept', async () => {
  const output = await answering(['An'], 'n\r', []);
  expect(output).toContain('Foreground unknown, background unknown.');
  expect(output).toContain('Hello, Ann.');
});

test('nothing is asked when the output is no terminal', async () => {
  await using job = await start('sh', ['-c', '"$0" examples/colors.mjs | cat', process.execPath]);
  await job.waitForOutput('Name? ');
  expect(job.output).not.toContain('\x1b');
});

const reading = (fd) =>
  ready(`configure(${fd}, { mode: 'cbreak' }); say('ready');
    try { say('read ' + require('node:fs').readSync(0, Buffer.alloc(1))); } catch ({ code }) { say(code); }`);

test('readSync waits for a key after configure(0)', async () => {
  await using job = await reading('0');
  await job.waitForIdle();
  await job.write('x');
  await job.waitForOutput('read 1');
});

test('and fails after configure(process.stdin), as the guide says', async () => {
  await using job = await reading('process.stdin');
  await job.waitForOutput('EAGAIN');
});
