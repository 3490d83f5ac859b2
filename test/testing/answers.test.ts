// A terminal whose answers the test chooses, and what a failure says of a query that got none.
import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { fixture, installed, rejection, scratch, slow, SLOW_ONLY, start, testIf } from '../helpers';

const NOW = { timeout: 0 };
const KITTY = { kittyKeyboard: true };
const [DA1, XTVERSION] = ['\x1b[c', '\x1b[>q'];

/** Writes a text and `<`, and then shows what it is sent. */
const asking = (text, screen) =>
  start('sh', ['-c', 'printf "%s<" "$0"; exec cat -v', text], {
    screen,
    settings: { mode: 'raw' },
  });

async function repliesTo(text, screen) {
  await using job = await asking(text, screen);
  await job.waitForOutput(`${text}<`);
  await job.write('.');
  return (await job.waitForOutput(/(.*)\./))[1].replaceAll('^[', '\x1b');
}

test("the colours are the answers to OSC 10 and 11, and the picture's", async () => {
  const screen = { foreground: '#102030', background: '#FFFFF0' };
  expect(await repliesTo('\x1b]10;?\x07\x1b]11;?\x1b\\', screen)).toBe(
    '\x1b]10;rgb:1010/2020/3030\x1b\\\x1b]11;rgb:ffff/ffff/f0f0\x1b\\',
  );
  await using job = await asking('text', screen);
  const picture = (await job.waitForScreen('text')).toSVG();
  expect(picture).toMatch(/rx="6" fill="#fffff0"[^]*fill="#102030">text/);
  expect(picture).not.toMatch(/#ffffff|#000000/);
});

test('the query for the kitty keyboard is answered only with its option, by the flags in force', async () => {
  const text = '\x1b[?u\x1b[>5u\x1b[?u\x1b[?1049h\x1b[?u';
  expect(await repliesTo(text, KITTY)).toBe('\x1b[?0u\x1b[?5u\x1b[?0u');
  expect(await repliesTo(text, {})).toBe('');
});

test('answer gets each query, and gives a reply, none, or the usual one, in order', async () => {
  const asked = [];
  const replies = { [XTVERSION]: '\x1bP>|mine\x1b\\', '\x1b]11;?\x1b\\': null, [DA1]: '\x1b[?62c' };
  const answer = (query) => (asked.push(query), replies[query]);
  const queries = [XTVERSION, '\x1b[6n', '\x1b]11;?\x1b\\', DA1];
  expect(await repliesTo(queries.join('\x1b[1mé'), { answer })).toBe(
    '\x1bP>|mine\x1b\\\x1b[1;2R\x1b[?62c',
  );
  expect(asked).toEqual(queries);
});

test('so it is for a query that comes in pieces', async () => {
  const script = String.raw`printf '\033]11;?\033'; head -c 1 >/dev/null; printf '\\<'; exec cat -v`;
  const options = { screen: { answer: () => 'mine' }, settings: { mode: 'raw' } };
  await using job = await start('sh', ['-c', script], options);
  await job.waitForOutput('?\x1b');
  await job.write('x');
  await job.waitForOutput(/^\\<mine$/);
});

test.each([
  [() => JSON.parse('{'), 'JSON'],
  [async () => null, "screen.answer's result must be a string, null or undefined"],
])('a mistake in answer fails the waits: %s', async (answer, message) => {
  await using job = await asking(DA1, { answer });
  await expect(job.waitForText('never')).rejects.toThrow(message);
});

describe('a time-out names a query that got no answer', () => {
  test.each([
    ['\x1b[6n', false, 'Pass screen: true to spawnJob.'],
    ['\x1b[?2026$p', false, 'Pass screen: true to spawnJob.'],
    ['\x1b[?u', true, 'Pass screen: { kittyKeyboard: true } to spawnJob.'],
    [XTVERSION, false, 'If it needs one, pass screen: { answer } to spawnJob.'],
    [XTVERSION, true, 'If it needs one, pass screen: { answer } to spawnJob.'],
    [DA1, { answer: () => null }, 'screen.answer chose that.'],
  ])('%j with screen: %j, in every wait', async (query, screen, advice) => {
    await using job = await asking(query, screen);
    await job.waitForOutput('<');
    for (const wait of [
      () => job.waitForText('never', NOW),
      () => job.waitForExit(NOW),
      () => job.waitForSettings({ echo: true }, NOW),
      () => job.waitForScreen('never', NOW),
      () => expect(job).toBeStopped(undefined, NOW),
    ]) {
      expect((await rejection(wait())).message).toContain(
        `asked the terminal "\\x1b${query.slice(1)}", and got no answer. ${advice}`,
      );
    }
  });

  test.each([true, false])('and none that got one (screen: %s)', async (screen) => {
    await using job = await asking(DA1, screen);
    await job.waitForOutput('<');
    if (!screen) await job.write('\x1b[?62c');
    expect((await rejection(job.waitForExit(NOW))).message).not.toContain('no answer');
  });
});

describe('a real program:', () => {
  const version = (command) =>
    slow && installed(command)
      ? /(\d+)\.(\d+)/
          .exec(spawnSync(command, ['--version']).stdout)
          .slice(1)
          .map(Number)
      : [0, 0];
  const testWith = (command, major, minor = 0) => {
    const [first, second] = version(command);
    const reason = slow ? `${command} ${major}.${minor} or later is not installed` : SLOW_ONLY;
    return testIf(first > major || (first === major && second >= minor), reason);
  };
  /** With no settings of the user's. */
  const at = (home, options) => ({
    env: { PATH: process.env.PATH, HOME: home.path, TERM: 'xterm-256color', LANG: 'C.UTF-8' },
    ...options,
  });

  testIf(slow, SLOW_ONLY)(
    'Ink switches the kitty keyboard on, and takes Shift+Enter and ^Z',
    async () => {
      const env = { CI: undefined, CONTINUOUS_INTEGRATION: undefined };
      const args = [fixture('programs/ink-kitty.mjs')];
      await using job = await start(process.execPath, args, {
        screen: KITTY,
        env,
        extendEnv: true,
      });
      await job.waitForScreen((screen) => screen.modes.kittyKeyboard && screen.find('ready'));
      await job.press('shift+enter');
      await expect(job).toShow('got Shift+Enter');
      await job.press('ctrl+z');
      await expect(job).toBeStopped();
      await expect(job).toHaveRestoredTerminal({ screen: true });
      await job.fg();
      await job.waitForScreen(({ modes }) => modes.kittyKeyboard);
      await job.press('enter');
      await expect(job).toShow('got Enter');
    },
  );

  testWith(
    'nvim',
    0,
    10,
  )('so does neovim', async () => {
    using home = scratch();
    const args = ['--clean', '-n', '-c', 'nnoremap <S-CR> igot Shift+Enter<Esc>'];
    await using job = await start('nvim', args, at(home, { screen: KITTY }));
    await job.waitForScreen((screen) => screen.modes.kittyKeyboard && screen.find('[No Name]'));
    // It asks for focus reports from a timer, even in the midst of a suspend.
    await job.waitForOutput('\x1b[?1004h');
    await job.press('shift+enter');
    await expect(job).toShow('got Shift+Enter');
    await job.press('ctrl+z');
    await expect(job).toBeStopped();
    await expect(job).toHaveRestoredTerminal({ screen: true });
  });

  for (const [command, args, prompt, input, ...least] of [
    [
      'fish',
      ['--no-config', '-C', 'function fish_prompt; echo ready; end'],
      'ready',
      undefined,
      4,
      1,
    ],
    ['fzf', ['--height', '10'], 'apple', 'apple\n', 0, 30],
  ]) {
    testWith(command, ...least)(
      `${command} waits for an answer, and starts with the option that the time-out names`,
      async () => {
        using home = scratch();
        await using stuck = await start(command, args, at(home, { input }));
        await stuck.waitForOutput(/\x1b\[(0?c|6n)/);
        expect((await rejection(stuck.waitForText('never', NOW))).message).toMatch(
          /"\\x1b\[(0?c|6n)"[^.]*, and got no answer\. Pass screen: true/,
        );
        await using job = await start(command, args, at(home, { input, screen: true }));
        await job.waitForText(prompt);
      },
    );
  }
});
