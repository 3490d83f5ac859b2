// By default, protect() takes a key only while it can undo, and do again, all that the program has drawn.
import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { asShell, count, expectClean, launchers, ready, root, screenText, shows } from '../helpers';

const text = JSON.stringify;
const RAW = 'process.stdin.setRawMode(true);';
/** Says 'ready' outside the streams, and leaves the screen alone. */
const READY = String.raw`require('fs').writeSync(1, '\x1b]0;ready\x07'); stay();`;
const drawing = (output, options = '') =>
  `protect(${options}); ${RAW} write(${text(output)}); ${READY}`;

async function keysOf(code) {
  await using job = await ready(code);
  const { isig, quit, susp } = job.termios().toJSON();
  return isig ? [quit, susp].filter(Boolean).join(' ') : '';
}

test('no key is taken from a program that draws outside the streams', async () => {
  await using job = await ready(String.raw`protect(); ${RAW} write('');
    onKey((key) => say('key ' + escape(key))); require('fs').writeSync(1, '\x1b[?1049hready');`);
  expect(await job.press('^Z', '^\\')).toEqual([]);
  await job.waitForOutput('key %1C');
  expect(job.output).toContain('key %1A');
});

test('under a wrapper, the kernel does not have ^Z between raw mode and the first read', async () => {
  const code = `protect(); write('menu'); ${RAW} say('susp ' + tcgetattr(0).toJSON().susp); onKey(() => {}); say('ready');`;
  await using job = await ready(code, {}, launchers['under sh -c']);
  expect(job.output).toContain('susp null');
});

test('a write before raw mode counts', async () =>
  expect(await keysOf(`protect(); write('Name? '); ${RAW} ${READY}`)).toBe('^\\ ^Z'));

test.each([
  ['an unknown mode', '\x1b[?31337h', ''],
  ['a title', '\x1b]2;title\x07', ''],
  ['a colour of the palette', '\x1b]4;1;red\x07', ''],
  ['an image', '\x1b_Gf=100;AAAA\x1b\\', ''],
  ['a tab stop', '\x1bH', ''],
  ['a control in UTF-8', '\u009b?25l', ''],
  ['an unknown mode in a flood of colours', 'FLOOD', ''],
  ["a query of the cursor's place", '\x1b[6n', '^\\'],
  ['an open link', '\x1b]8;;https://example.com\x07', '^\\'],
  ['half a string', '\x1b]52;c;AAAA', '^\\'],
  ['a closed link', '\x1b]8;;https://example.com\x07a\x1b]8;;\x07', '^\\ ^Z'],
  ['a saved cursor, with line drawing at hand', '\x1b)0\x1b7\x0eq\x0f\x1b8', '^\\ ^Z'],
  ['that query on the alternate screen', '\x1b[?1049h\x1b[6n', '^\\ ^Z'],
  ['other queries', '\x1b[c\x1b[>q\x1b[?u\x1b[?2026$p\x1b]11;?\x07\x1b[18t', '^\\ ^Z'],
])('the keys after %s', async (_, output, keys) => {
  const flood = String.raw`'\x1b[31m.'.repeat(2e4) + '\x1b[20h' + '\x1b[31m.'.repeat(99)`;
  expect(await keysOf(drawing(output).replace('"FLOOD"', flood))).toBe(keys);
});

test.each([`{ keys: ['quit', 'susp'] }`, '{ onResume() {} }'])(
  'with %s, the program has spoken for itself',
  async (options) => {
    expect(await keysOf(drawing('\x1b[?31337h\x1b[6n', options))).toBe('^\\ ^Z');
    expect(await keysOf(drawing('', options))).toBe('^\\ ^Z');
  },
);

describe('after ^Z and fg', () => {
  /** Writes `before`, is stopped and continued, and writes `after` at the next key. */
  async function resumed(before, after, atStop = () => {}) {
    const writes = (all) =>
      all.map((one) => `write(Buffer.from(${text([...Buffer.from(one)])}));`).join('');
    const job = await ready(
      `protect(); ${RAW} ${writes(before)} onKey(() => { ${writes(after)} write('\\x1b]9;done\\x07'); }); ${READY}`,
      { rows: 10, columns: 20 },
    );
    await job.press('^Z');
    await job.waitForStop();
    asShell(job, 'Stopped\n$ fg\n');
    await shows(job, 'Stopped\n$ fg');
    await expectClean(job);
    await atStop(job);
    await job.fg();
    await job.waitForSettings({ icanon: false });
    await job.press('x');
    await job.waitForOutput('done');
    return job;
  }
  const HIDE = '\x1b[?25l';
  const FULL = 'abcdefghijklmnopqrst';

  test.each([
    ['the main screen', HIDE],
    ['the alternate screen', '\x1b[?1049h'],
  ])('a full line on %s still wraps', async (_, start) => {
    await using job = await resumed([start, FULL], ['u']);
    expect(await screenText(job)).toMatch(new RegExp(`${FULL}\nu$`));
  });

  test.each([
    ['a colour', ['\x1b[3'], ['1mred'], 'red', 'red'],
    ['a lone ESC', ['\x1b'], ['[31mred'], 'red', 'red'],
    ['a character', [[0xf0], [0x9f, 0x98]], [[0x80]], '😀', undefined],
  ])('%s that was split comes out whole', async (_, before, after, shown, colour) => {
    await using job = await resumed([HIDE, 'a ', ...before], after);
    expect(await screenText(job)).toMatch(new RegExp(`\nStopped\n\\$ fg\na ${shown}$`));
    expect((await job.screen()).find(shown).style.foreground).toBe(colour);
  });

  test('bars that looked like a log are drawn when the first changes', async () => {
    const bars = [HIDE, 'one 0%\n', 'two 0%\n', 'three 0%', '\rthree 5%'];
    await using job = await resumed(bars, ['\x1b[2A\rone 9%\x1b[2B']);
    expect(await screenText(job)).toMatch(/\nStopped\n\$ fg\none 9%\ntwo 0%\nthree 5%$/);
  });

  test('so they are in a window that has become too narrow for them', async () => {
    const bars = [HIDE, 'one 0% .........\n', 'two 0%\n', 'three 0%', '\rthree 5% .......'];
    await using job = await resumed(bars, ['\x1b[2A\rone 9%\x1b[2B'], (stopped) =>
      stopped.resize({ rows: 10, columns: 12 }),
    );
    expect(await screenText(job)).toMatch(
      /\nStopped\n\$ fg\none 9% \.{5}\ntwo 0%\nthree 5% \.{3}$/,
    );
  });

  test('a scrolling region is undone for the shell, and set again', async () => {
    const log = (from) => Array.from({ length: 10 }, (_, at) => `\nlog ${from + at}`).join('');
    await using job = await resumed(
      [HIDE, '\x1b[2J\x1b[1;8r\x1b[10Hstatus\x1b[8H', log(0)],
      [log(10)],
      async (stopped) =>
        expect(await screenText(stopped)).toMatch(/log 9\n\nstatus\nStopped\n\$ fg$/),
    );
    expect(await screenText(job)).toMatch(/^log 12\n[^]*log 19\n\nstatus$/);
  });

  test('so is one that was set around the cursor, and its log is drawn', async () => {
    const status = '\x1b7\x1b[10Hstatus\x1b8';
    await using job = await resumed(
      [HIDE, '\x1b7\x1b[1;9r\x1b8', 'one\n', status, 'two\n', status],
      ['three'],
    );
    expect(await screenText(job)).toMatch(/^one\ntwo\nthree\n{7}status$/);
  });

  test('insert mode and line drawing do not spoil the redraw, and are back', async () => {
    await using job = await resumed([HIDE, 'lq', '\r\x1b[4h\x1b(0'], ['q']);
    expect(await screenText(job)).toMatch(/\n─lq$/);
  });
});

test('a secret keeps its question and gets a cursor, and onResume waits for the answer', async () => {
  await using job = await ready(String.raw`protect({ onResume: () => write('\r\x1b[Kmenu') });
    process.on('SIGCONT', () => setImmediate(say, 'continued'));
    write('\x1b[?25l'); readSecret('ready? ').then((secret) => say('got ' + secret)); stay();`);
  await job.press('^Z');
  await job.waitForStop();
  await job.fg();
  await job.waitForOutput('continued');
  expect([count(job, 'ready? '), count(job, 'menu')]).toEqual([2, 0]);
  expect((await job.screen()).modes.cursorHidden).toBe(false);
  await job.press('a', 'enter');
  await shows(job, /got a\nmenu$/);
  expect((await job.screen()).modes.cursorHidden).toBe(true);
});

describe.each([
  ['kitty', '\x1b[>1u'],
  ['xterm', '\x1b[>4;2m'],
])('under the %s keyboard', (_, on) => {
  const code = (options) => `${drawing(on, options)} onKey((key) => say('key ' + escape(key)));`;

  test('named keys work', async () => {
    await using job = await ready(code(`{ keys: ['susp', 'intr'] }`));
    await job.press('ctrl+z');
    await job.waitForStop();
    await expectClean(job);
    await job.fg();
    await job.waitForSettings({ icanon: false });
    await job.press('a');
    await job.waitForOutput('key a');
    await job.press('ctrl+c');
    await expect(job).toExitWith({ signal: 'SIGINT' });
    expect(count(job, 'key')).toBe(1);
  });

  test('the default leaves them to the program', async () => {
    await using job = await ready(code(''));
    await job.press('ctrl+z');
    await job.waitForOutput(/key %1B%5B.*122/);
  });
});

test('text that was erased past the streams is drawn again, as the guide warns', async () => {
  await using job =
    await ready(String.raw`protect(); ${RAW} write('\x1b[?25ltoken'); onKey(() => {});
    require('fs').writeSync(1, '\r\x1b[K'); ${READY}`);
  await job.press('^Z');
  await job.waitForStop();
  expect(await screenText(job)).toBe('');
  await job.fg();
  await shows(job, 'token');
  expect(readFileSync(`${root}/docs/terminal.md`, 'utf8')).toMatch(
    /`fs.writeSync`[^]{0,40}drawn again/,
  );
});

describe.each([
  ["with 'intr' among the keys", `{ keys: ['intr'] }`, true],
  ['by default', '', false],
])('%s', (_, options, cures) => {
  test(`^C under a clack spinner ${cures ? 'calls' : 'skips'} onCancel`, async () => {
    await using job = await ready(
      `protect(${options});
      import('@clack/prompts').then(({ spinner }) => spinner({ onCancel: () => { say('cancelled'); process.exit(); } }).start('ready'));`,
      { env: { PATH: process.env.PATH, TERM: 'xterm' } },
    );
    await job.press('^C');
    await job.waitForEnd();
    expect(job.output.includes('cancelled')).toBe(cures);
  });

  test(`^C in a task that reads it as a key ${cures ? 'ends' : 'spares'} the task beside it`, async () => {
    await using job =
      await ready(`protect(${options}); require('child_process').spawn('sleep', ['600']);
      ${RAW} onKey(() => process.exit()); write('ready');`);
    await job.press('^C');
    await job.waitForExit();
    await (cures ? job.waitForEnd() : job.waitForProcess(({ command }) => command === 'sleep 600'));
    expect(job.signals.map(({ signal }) => signal)).toEqual(cures ? ['SIGINT'] : []);
  });
});
