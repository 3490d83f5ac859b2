// Keys under the keyboard protocols, pasting, and the mouse. The sequences are those of real terminals.
import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { keyBytes } from '../../lib/testing/input/keys';
import { ModeTracker } from '../../lib/escapes/mode-tracker';
import { defaults, installed, ready, rejection, start, testIf, until } from '../helpers';

/** A job that has printed a text, and tells what each action has typed, a character for each byte. */
async function reader(before, options = {}) {
  const script = 'printf "%sready" "$1"; exec "$0" -e "$2"';
  const code = `process.stdin.on('data', (data) => process.stdout.write('\\x1b_' + data.toString('hex') + '\\x1b\\\\'))`;
  const job = await start('sh', ['-c', script, process.execPath, before, code], {
    settings: { mode: 'raw' },
    ...options,
  });
  await job.waitForOutput('ready');
  const typed = async (action) => {
    await action;
    await job.write('\0\0');
    const { input, index } = await job.waitForOutput(/0000\x1b\\$/);
    return Buffer.from(input.slice(0, index).replace(/\x1b./g, ''), 'hex').toString('latin1');
  };
  return Object.assign(job, { typed });
}

const utf8 = (text) => Buffer.from(text).toString('latin1');

// prettier-ignore
test.each([
  ['no protocol', '', {
    é: 'é', '漢': '漢', '👩‍🚀': '👩‍🚀', 'e\u0301': 'e\u0301', 'alt+é': '\x1bé', 'shift+é': 'É', 'shift+1': '!', 'Ctrl+C': '\x03', 'ctrl+2': '\0',
    'shift+enter': '\r',
  }],
  ['kitty, 1', '\x1b[?1h\x1b[>1u', {
    'shift+enter': '\x1b[13;2u', enter: '\r', tab: '\t', backspace: '\x7f', escape: '\x1b[27u', 'shift+tab': '\x1b[9;2u', a: 'a', A: 'A', é: 'é',
    'ctrl+c': '\x1b[99;5u', 'Ctrl+C': '\x1b[99;5u', 'ctrl+shift+a': '\x1b[97;6u', 'alt+X': '\x1b[120;4u', 'ctrl+1': '\x1b[49;5u', 'ctrl+?': '\x1b[47;6u',
    'ctrl+space': '\x1b[32;5u', 'cmd+k': '\x1b[107;9u', up: '\x1b[A', 'ctrl+up': '\x1b[1;5A', f1: '\x1b[P', f3: '\x1b[13~', delete: '\x1b[3~',
    '^C': '\x03', erase: '\x7f',
  }],
  ['kitty, 3', '\x1b[>3u', {
    up: '\x1b[A\x1b[1;1:3A', 'ctrl+c': '\x1b[99;5u\x1b[99;5:3u', enter: '\r', a: 'a', f5: '\x1b[15~\x1b[15;1:3~',
  }],
  ['kitty, 5', '\x1b[>5u', { 'ctrl+shift+a': '\x1b[97:65;6u', 'ctrl++': '\x1b[61:43;6u', A: 'A' }],
  ['kitty, 8', '\x1b[>8u', { a: '\x1b[97u', A: '\x1b[97;2u', enter: '\x1b[13u', ' ': '\x1b[32u', '👩‍🚀': '👩‍🚀' }],
  ['kitty, 31', '\x1b[>31u', {
    a: '\x1b[97;;97u\x1b[97;1:3u', A: '\x1b[97:65;2;65u\x1b[97:65;2:3u', 'ctrl+a': '\x1b[97;5u\x1b[97;5:3u', tab: '\x1b[9u\x1b[9;1:3u',
  }],
  ['kitty, popped', '\x1b[>1u\x1b[<u', { 'ctrl+c': '\x03' }],
  ['kitty, on the other screen', '\x1b[>1u\x1b[?1049h', { 'ctrl+c': '\x03' }],
  ['modifyOtherKeys 1', '\x1b[>4;1m', {
    'ctrl+a': '\x01', 'ctrl+1': '\x1b[27;5;49~', 'shift+enter': '\x1b[27;2;13~', 'ctrl+tab': '\x1b[27;5;9~', 'alt+a': '\x1ba', A: 'A',
  }],
  ['modifyOtherKeys 2', '\x1b[>4;2m', {
    'ctrl+a': '\x1b[27;5;97~', 'ctrl+shift+a': '\x1b[27;6;65~', A: '\x1b[27;2;65~', '!': '!', a: 'a', 'shift+tab': '\x1b[Z', 'ctrl+backspace': '\b',
    'alt+enter': '\x1b[27;3;13~', escape: '\x1b', 'ctrl+up': '\x1b[1;5A', '^A': '\x01',
  }],
  ['modifyOtherKeys, reset', '\x1b[>4;2m\x1b[>4;m', { 'ctrl+a': '\x01' }],
])('keys under %s', async (_, before, wanted) => {
  await using job = await reader(before);
  for (const [key, sequence] of Object.entries(wanted))
    expect([key, await job.typed(job.press(key))]).toEqual([key, utf8(sequence)]);
});

test('a signal key does not drop the key before it, which a slow program has yet to read', async () => {
  const script = `trap '' INT; echo ready; sleep 0.2; echo "<$(dd bs=1 count=1 2>/dev/null)>"`;
  await using job = await start('sh', ['-c', script], { settings: { mode: 'cbreak' } });
  await job.waitForOutput('ready');
  await job.press('a', '^C', 'b');
  expect((await job.waitForOutput(/<(.)>/))[1]).toBe('a');
});

test('any text is a key with bytes, or is refused with a code', () => {
  const termios = defaults();
  const unit = fc.oneof(
    fc.constantFrom('ctrl', 'Shift', 'alt', '+', '-', ' ', 'up', 'f1', '^'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  fc.assert(
    fc.property(
      fc.array(unit, { maxLength: 4 }),
      fc.nat(31),
      fc.nat(2),
      (parts, kittyFlags, otherKeys) => {
        let bytes;
        try {
          bytes = keyBytes(parts.join(''), termios, {
            ...new ModeTracker().values,
            kittyFlags,
            otherKeys,
          });
        } catch (error) {
          return void expect(error.code).toMatch(/^ERR_/);
        }
        expect(bytes.toString('latin1')).toMatch(/^(?![^]*(undefined|NaN))[^]+$/);
      },
    ),
  );
});

describe('several keys', () => {
  test('are all typed, and give all their signals', async () => {
    await using job = await start('sh', ['-c', 'trap "" INT QUIT; echo ready; cat; :']);
    await job.waitForOutput('ready');
    expect(await job.press('^C', 'x', '^\\', 'o', 'k', 'enter')).toEqual(['SIGINT', 'SIGQUIT']);
    await job.waitForText('ok\nok\n');
  });

  test.each([
    [['a', 'entr'], "Did you mean 'enter'?"],
    [['a', 'ctrl+1'], 'keyboard protocol'],
    [['a', 'super+a'], 'keyboard protocol'],
    [['a', 'éé'], 'one character'],
    [[], 'needs a key'],
  ])('%j are refused, and none is typed', async (keys, message) => {
    await using job = await reader('');
    expect((await rejection(job.press(...keys))).message).toContain(message);
    expect(await job.typed()).toBe('');
  });

  test('come in a read each, to a program that is busy', async () => {
    await using job = await ready(`process.stdin.setRawMode(true); write('\\x1b[?1000;1006hready');
      onKey((key) => { say('<' + escape(key) + '>'); for (const end = Date.now() + 100; Date.now() < end; ); });`);
    await job.write('ab');
    await job.press('c');
    await job.press('d', 'enter');
    await job.write('e');
    await job.paste('f');
    await job.scroll('up', { times: 2, at: { row: 0, column: 0 } });
    await job.waitForText(/(<%1B%5B%3C64%3B1%3B1M>\n){2}/);
    expect(job.output.match(/<[^>]*>/g).slice(0, 6)).toEqual([
      '<ab>',
      '<c>',
      '<d>',
      '<%0D>',
      '<e>',
      '<f>',
    ]);
  });

  test('do not come in one read with the reply to a query', async () => {
    await using job = await ready(
      `process.stdin.setRawMode(true); say('ready');
      onKey((key) => { say('<' + escape(key) + '>' + (key === 'a' ? '\\x1b[5n' : '')); for (const end = Date.now() + 100; Date.now() < end; ); });`,
      { screen: true },
    );
    await job.press('a', 'b', 'c');
    await job.waitForText('<c>');
    await until(() => job.output.includes('0n>'));
    expect(job.output.match(/<[^>]*>/g).sort()).toEqual(['<%1B%5B0n>', '<a>', '<b>', '<c>']);
  });

  test('all reach a program that does not read, and ^C gets past them', async () => {
    await using job = await start('sleep', ['600'], { settings: { mode: 'cbreak' } });
    // With a wait for each, these would outlast the test.
    expect(await job.press(...'x'.repeat(150))).toEqual([]);
    expect(await job.press('^C')).toEqual(['SIGINT']);
  });
});

test.each([
  ['', 'a\rb\ré'],
  ['\x1b[?2004h', '\x1b[200~a\rb\ré\x1b[201~'],
  ['\x1b[?2004h\x1b[?2004l', 'a\rb\ré'],
])('a paste after %j', async (before, sent) => {
  await using job = await reader(before);
  expect(await job.typed(job.paste('a\nb\r\né'))).toBe(utf8(sent));
});

describe('the mouse', () => {
  const AT = { row: 2, column: 120 };

  // prettier-ignore
  test.each([
    ['9', '\x1b[M \x99#', '\x1b[M"\x99#', undefined],
    ['1000', '\x1b[M \x99#\x1b[M#\x99#', '\x1b[M:\x99#\x1b[M;\x99#', '\x1b[Ma\x99#'],
    ['1000;1005', '\x1b[M \xc2\x99#\x1b[M#\xc2\x99#', '\x1b[M:\xc2\x99#\x1b[M;\xc2\x99#', '\x1b[Ma\xc2\x99#'],
    ['1002;1006', '\x1b[<0;121;3M\x1b[<0;121;3m', '\x1b[<26;121;3M\x1b[<26;121;3m', '\x1b[<65;121;3M'],
    ['1003;1015', '\x1b[32;121;3M\x1b[35;121;3M', '\x1b[58;121;3M\x1b[59;121;3M', '\x1b[97;121;3M'],
    ['1000;1016', '\x1b[<0;724;33M\x1b[<0;724;33m', '\x1b[<26;724;33M\x1b[<26;724;33m', '\x1b[<65;724;33M'],
  ])('under the modes %s', async (modes, left, right, wheel) => {
    await using job = await reader(`\x1b[?${modes}h`, { columns: 150 });
    job.resize({ xpixel: 900, ypixel: 312 });
    expect(await job.typed(job.click(AT))).toBe(left);
    expect(await job.typed(job.click(AT, { button: 'right', modifiers: ['ctrl', 'alt'] }))).toBe(right);
    if (wheel) expect(await job.typed(job.scroll('down', { times: 2, at: AT }))).toBe(wheel + wheel);
    else await expect(job.scroll('down')).rejects.toThrow('no wheel');
  });

  // prettier-ignore
  test.each([
    ['9', '\x1b[M !!'],
    ['1000;1006', '\x1b[<16;1;1M\x1b[<16;3;2m'],
    ['1002;1006', '\x1b[<16;1;1M\x1b[<48;2;2M\x1b[<48;3;2M\x1b[<16;3;2m'],
    ['1003', '\x1b[M0!!\x1b[MP""\x1b[MP#"\x1b[M3#"'],
  ])('drags under the modes %s', async (modes, sent) => {
    await using job = await reader(`\x1b[?${modes}hfrom\r\n  to `);
    expect(await job.typed(job.drag('from', /to/, { modifiers: 'ctrl' }))).toBe(sent);
  });

  testIf(installed('vim'), 'vim is not installed')('selects in vim', async () => {
    const setUp = 'set mouse=a ttymouse=sgr | call setline(1, "one two three")';
    await using job = await start('vim', ['--clean', '-n', '-c', setUp]);
    await job.waitForScreen((screen) => screen.modes.mouse && screen.find('three'));
    await job.drag('two', { row: 0, column: 7 });
    await job.press('d');
    await job.waitForScreen('one three');
  });

  test('points at a text, and for the wheel at the middle', async () => {
    await using job = await reader('\x1b[?1000;1006h\r\n漢 [ok] ');
    expect(await job.typed(job.click(/\[\w+\]/, { modifiers: 'Shift' }))).toBe(
      '\x1b[<4;4;2M\x1b[<4;4;2m',
    );
    expect(await job.typed(job.scroll('up'))).toBe('\x1b[<64;41;13M');
  });
});

test.each([
  ['', (job) => job.click('ready'), 'has not switched mouse reports on'],
  ['\x1b[?1000h\x1b[?1000l', (job) => job.scroll('up'), 'has not switched mouse reports on'],
  ['\x1b[?1000h', (job) => job.click('Save'), /"Save" is not on the screen[^]*\| ready/],
  [
    '\x1b[?1000h',
    (job) => job.click({ row: 24, column: 0 }),
    'row must be an integer from 0 to 23',
  ],
  ['\x1b[?1000h', (job) => job.click({ row: 0, column: -1 }), 'column must be an integer from 0'],
  ['\x1b[?1000h', (job) => job.click({ row: 0, column: 223 }), 'ends at row and column 222'],
  ['\x1b[?1000h', (job) => job.click(undefined), 'a string, a RegExp or { row, column }'],
  ['\x1b[?1000h', (job) => job.click('ready', { button: 'rihgt' }), "Did you mean 'right'?"],
  ['\x1b[?1000h', (job) => job.click('ready', { modifiers: ['crtl'] }), "Did you mean 'ctrl'?"],
  ['\x1b[?1000;1016h', (job) => job.click('ready'), 'no size in pixels'],
  ['\x1b[?1000h', (job) => job.scroll('left'), 'The choices are: up, down'],
  ['\x1b[?1000h', (job) => job.scroll('up', { times: 1e9 }), 'from 0 to 1000'],
  ['\x1b[?2004h', (job) => job.paste('a\x1b[201~b'), 'would end the paste early'],
  ['', (job) => job.drag('r', 'y'), 'has not switched mouse reports on'],
  ['\x1b[?1002h', (job) => job.drag('ready', 'Save'), '"Save" is not on the screen'],
  ['\x1b[?1002h', (job) => job.drag('ready', { row: 1e9, column: 0 }), 'from 0 to 23'],
  ['\x1b[?1002h', (job) => job.drag('ready'), 'a string, a RegExp or { row, column }'],
  ['\x1b[?1002h', (job) => job.drag('r', 'y', { buton: 'left' }), "Did you mean 'button'?"],
  ['', (job) => job.paste(7), 'text must be a string'],
])('after %j, %s is refused and types nothing', async (before, action, message) => {
  await using job = await reader(before, { columns: 300 });
  await expect(action(job)).rejects.toThrow(message);
  expect(await job.typed()).toBe('');
});

const ENV = {
  env: { TERM: 'xterm-256color', PS1: '$ ', INPUTRC: '/dev/null', HISTFILE: '' },
  extendEnv: true,
};

testIf(installed('vim'), 'vim is not installed')(
  'vim follows the mouse, and its keys under modifyOtherKeys',
  async () => {
    const setup = `set mouse=a ttymouse=sgr | call setline(1, map(range(1, 99), '"line " . v:val . " end"'))`;
    await using job = await start('vim', ['--clean', '-n', '-c', setup], ENV);
    await job.waitForScreen(({ modes, lines }) => modes.mouse && lines[0] === 'line 1 end');
    await job.click(/(?<=line 7 )end/);
    await job.press('D', 'A', 'é', 'ctrl+v', 'tab', '@', 'ctrl+c');
    await expect(job).toShow(/^line 7 é +@$/m);
    await job.scroll('down', { times: 2 });
    await job.waitForScreen(/^line 7 /);
  },
);

testIf(installed('bash') && process.platform !== 'darwin', 'it needs bash 5.1')(
  'bash takes a paste as text, and runs it only at Enter',
  async () => {
    await using job = await start('bash', ['--norc', '-i'], ENV);
    await job.waitForScreen(({ modes }) => modes.bracketedPaste);
    await job.paste('echo $((6 * 7))\necho $((7 * 7))');
    await expect(job).toShow('echo $((7 * 7))', { style: { inverse: true } });
    await expect(job).not.toShow('42');
    await job.press('enter');
    await expect(job).toShow('42\n49');
  },
);
