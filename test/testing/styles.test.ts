// What a test can read from a screen beyond its lines.
import { describe, expect, test } from '@jest/globals';
import { rejection, screenAfter, sh, start } from '../helpers';

const NOW = { timeout: 0 };
// prettier-ignore
const PLAIN = {
  foreground: undefined, background: undefined, bold: false, dim: false, italic: false, underline: false,
  inverse: false, strikethrough: false,
};

async function printed(text, options = {}) {
  const job = await start('printf', ['%s', text], options);
  await job.waitForExit();
  return job;
}

describe('find', () => {
  test("gives a link's address, and no underline for it", async () => {
    const link = (address, text) => `\x1b]8;id=1;${address}\x1b\\${text}\x1b]8;;\x07`;
    const long = link('u'.repeat(5000), 'long');
    const text = `${link('file:///a;é', 'one \x1b[4mtwo\x1b[m')} plain ${long}\n${link('b', 'old')}\rnew`;
    const screen = await screenAfter(text);
    expect(screen.find('one')).toStrictEqual({
      row: 0,
      column: 0,
      text: 'one',
      style: PLAIN,
      link: 'file:///a;é',
    });
    expect(screen.find('two')).toMatchObject({ link: 'file:///a;é', style: { underline: true } });
    for (const word of ['plain', 'long', 'new'])
      expect(screen.find(word)).not.toHaveProperty('link');
  });

  test.each([
    ['0', {}],
    ['1;31', { bold: true, foreground: 'red' }],
    ['2;3;4;7;9', { dim: true, italic: true, underline: true, inverse: true, strikethrough: true }],
    ['4:3', { underline: true }],
    ['30;107', { foreground: 'black', background: 'brightWhite' }],
    ['38;5;9;48;5;16', { foreground: 'brightRed', background: 16 }],
    ['38;2;0;0;1;48:2::255:128:0', { foreground: '#000001', background: '#ff8000' }],
  ])('gives the style %s', async (sequence, style) => {
    expect((await screenAfter(`\n> \x1b[${sequence}mword`)).find(/w\w+/g)).toStrictEqual({
      row: 1,
      column: 2,
      text: 'word',
      style: { ...PLAIN, ...style },
    });
  });

  test('counts cells, and finds the first match or nothing', async () => {
    const screen = await screenAfter('漢🚀e\u0301 x\nx');
    expect(screen.find('x')).toMatchObject({ row: 0, column: 6 });
    expect(screen.find(/^x/m)).toMatchObject({ row: 1, column: 0 });
    expect(screen.find('y')).toBeUndefined();
    expect(() => screen.find(7)).toThrow('a string or a RegExp');
  });
});

describe('text that the terminal has wrapped', () => {
  test.each([
    ['in a word', 'open: permission denied', 'permission denied', 6],
    ['after a space', 'no access denied', 'access denied', 3],
    ['before a space', 'permission denied', 'permission denied', 0],
    ['before a wide character', '123456789漢字', '9漢字', 8],
    ['twice', 'a-very-long-word-on-three-rows', /^a-very.*rows$/m, 0],
  ])('%s matches as one line', async (_, text, pattern, column) => {
    await using job = await printed(text, { columns: 10 });
    await expect(expect(job).not.toShow(pattern)).rejects.toThrow('not to show');
    const screen = await job.waitForScreen(pattern);
    expect(screen.find(pattern)).toMatchObject({ row: 0, column });
    expect(screen.lines[1]).not.toBe('');
  });

  test('still matches after the cursor has passed over it, and in a wider window', async () => {
    await using job = await printed('permission denied\x1b[H\n', { columns: 10 });
    await expect(job).toShow('permission denied');
    job.resize({ columns: 40 });
    await expect(job).toShow('permission denied');
  });

  test('still matches by rows, and full rows that a line feed ends stay apart', async () => {
    await using job = await printed('0123456789ab\nABCDEFGHIJ\nKL', { columns: 10 });
    await expect(job).toShow('789\nab');
    await expect(job).not.toShow('IJKL');
    expect((await job.screen()).find('b\nA')).toMatchObject({ row: 1, column: 1 });
  });
});

test("spaces at a row's end match if they were written, and a RegExp gets no others", async () => {
  await using job = await printed('Name:\n\x1b[7m OK  \x1b[m\n');
  await expect(job).not.toShow(/Name:./);
  await expect(job).toShow('Name: ');
  await expect(job).toShow(/OK {2}$/m, { style: { inverse: true } });
  await expect(job).not.toShow(/(none)?/, { style: { bold: true } });
});

describe('toShow with a style', () => {
  const TEXT =
    'error\n\x1b[1;31merror\x1b[m \x1b[31mhere\x1b[m, \x1b[7mpar\x1b[mt \x1b[90;48;2;255;136;0mx';

  test('needs all of some match to have it', async () => {
    await using job = await printed(TEXT);
    await expect(job).toShow('error', { style: { foreground: 'red', bold: true } });
    await expect(job).toShow('error', { style: { foreground: undefined, bold: false } });
    await expect(job).toShow('error here', { style: { foreground: 'red' } });
    await expect(job).not.toShow('here', { style: { foreground: undefined } });
    await expect(job).not.toShow('part', { style: { inverse: true } });
    await expect(expect(job).toShow('part', { style: { inverse: true } })).rejects.toThrow(
      'The text is in row 1, as: <inverse>par</>t',
    );
  });

  test.each([
    { foreground: 'gray' },
    { foreground: 'blackBright' },
    { foreground: 'Bright Black' },
    { foreground: 8 },
    { background: '#F80' },
    { background: '#FF8800' },
  ])('takes %j', async (style) => {
    await using job = await printed(TEXT);
    await expect(job).toShow('x', { style });
    await expect(job).not.toShow('here', { style });
  });

  test.each([
    ['x', { blod: true }, "Did you mean 'bold'?"],
    ['x', { foreground: 'rde' }, "Did you mean 'red'?"],
    ['x', { background: '#12' }, 'Unknown colour'],
    ['x', { foreground: 256 }, 'from 0 to 255'],
    ['x', { bold: 1 }, 'true or false'],
    ['x', 'red', 'style must be an object'],
    [() => false, { bold: true }, 'needs a string or a RegExp'],
  ])('refuses %p in %j, under .not too', async (wanted, style, message) => {
    await using job = await printed(TEXT);
    await expect(expect(job).not.toShow(wanted, { style })).rejects.toThrow(message);
  });
});

test.each([
  ['plain\n\n  <a>\n', 'plain\n\n  <<a>'],
  ['\x1b[1;31;44ma b\x1b[m c\x1b[38;5;200md', '<bold red on blue>a b</> c<200>d</>'],
  ['\x1b[31m a\x1b[m \x1b[31mb  \x1b[32m c ', ' <red>a b</>   <green>c</>'],
  ['\x1b[7ma \x1b[m \x1b[7mb', '<inverse>a </> <inverse>b</>'],
  ['\x1b[42m\x1b[K', `<on green>${' '.repeat(12)}</>`],
  ['\x1b]8;;https://example.org\x07link\x1b]8;;\x07', 'link'],
])('toStyledText of %j', async (text, styled) => {
  expect((await screenAfter(text, { columns: 12 })).toStyledText()).toBe(styled);
});

test.each([
  ['', ''],
  ['\x1b]0;one\x07\x1b]2;twö\x1b\\\x1b]1;icon\x07', 'twö'],
  ['\x1b]2;shell\x07\x1b[22;0t\x1b]2;vim\x07\x1b[23;0t', 'shell'],
])('the title after %j is %j', async (text, title) => {
  expect((await screenAfter(text)).title).toBe(title);
});

describe('the scrollback', () => {
  const FIVE = '1\n2\n3\n4\n5';

  test.each([
    ['rows that scroll off', FIVE, ['1', '2']],
    ['those that a sequence scrolls off', `${FIVE}\x1b[2S`, ['1', '2', '3', '4']],
    ['nothing of the alternate screen', `${FIVE}\x1b[?1049h${FIVE}`, ['1', '2']],
    ['nothing of a region below the top', `\x1b[2;3r\n${FIVE}`, []],
    ['nothing after clear', `${FIVE}\x1b[H\x1b[2J\x1b[3J`, []],
    ['nothing after a reset', `${FIVE}\x1bc`, []],
  ])('has %s', async (_, text, rows) => {
    expect((await screenAfter(text, { rows: 3 })).scrollback).toEqual(rows);
  });

  test('gets the rows that a smaller window pushes out', async () => {
    await using job = await printed('abcdef\n2\n3', { rows: 3 });
    job.resize({ rows: 2, columns: 3 });
    const { scrollback, lines } = await job.screen();
    expect([scrollback, lines]).toEqual([
      ['abc', 'def'],
      ['2', '3'],
    ]);
  });

  test.each([
    [80, 10_000],
    [500, 2000],
  ])('at %i columns keeps the last %i rows', async (columns, kept) => {
    await using job = await start(
      'sh',
      ['-c', 'n=0; while [ $((n += 1)) -le 25000 ]; do echo $n; done'],
      {
        rows: 1,
        columns,
      },
    );
    await job.waitForExit();
    const { scrollback } = await job.screen();
    expect([scrollback.length, scrollback[0], scrollback.at(-1)]).toEqual([
      kept,
      `${25_001 - kept}`,
      '25000',
    ]);
  });
});

test('a screen is a value: it equals its three parts, and does not change', async () => {
  await using job = await sh(
    String.raw`printf '\033]2;old\007a\n\033[31mb\nc'; read line; printf '\033]2;new\007\033[3J\033[Hz\n\n\nend'`,
    { rows: 2 },
  );
  const screen = await job.waitForScreen('c');
  await job.write('\n');
  await job.waitForScreen('end');
  expect(Object.keys(screen)).toEqual(['lines', 'cursor', 'modes']);
  expect(screen).toStrictEqual(JSON.parse(JSON.stringify(screen)));
  expect([screen.title, screen.scrollback, screen.toStyledText(), screen.find('z')]).toEqual([
    'old',
    ['a'],
    '<red>b</>\n<red>c</>',
    undefined,
  ]);
});

describe('toHaveRestoredTerminal({ screen: true })', () => {
  test.each([
    ['cursorHidden', '\x1b[?25l', '\x1b[?25h'],
    ['alternateScreen', '\x1b[?1049h', '\x1b[?1049l'],
    ['mouse', '\x1b[?1002;1006h', '\x1b[?1002l'],
    ['bracketedPaste', '\x1b[?2004h', '\x1b[?2004l'],
    ['kittyKeyboard', '\x1b[>1u', '\x1b[<u'],
    ['modifyOtherKeys', '\x1b[>4;2m', '\x1b[>4;m'],
    ['focusReports', '\x1b[?1004h', '\x1b[?1004l'],
  ])('sees %s, also in output that was dropped', async (mode, on, off) => {
    const script = 'printf "%s%99s" "$1" ready; read line; printf %s "$2"';
    await using job = await start('sh', ['-c', script, 'sh', on, off], { maxBuffer: 20 });
    await job.waitForOutput('ready');
    await expect(job).toHaveRestoredTerminal();
    await expect(job).not.toHaveRestoredTerminal({ screen: true });
    const failure = await rejection(expect(job).toHaveRestoredTerminal({ screen: true, ...NOW }));
    expect(failure.message).toContain(`still on: ${mode}.`);
    await job.write('\n');
    await expect(job).toHaveRestoredTerminal({ screen: true });
  });

  test('looks at the settings too', async () => {
    await using job = await sh('stty -echo');
    await job.waitForExit();
    await expect(expect(job).toHaveRestoredTerminal({ screen: true })).rejects.toThrow(
      'echo is false',
    );
  });
});
