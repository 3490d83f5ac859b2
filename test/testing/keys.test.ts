import { expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { Emulator } from '../../lib/testing/screen/emulator';
import { ModeTracker } from '../../lib/escapes/mode-tracker';
import { fixture, installed, sh, start, testIf } from '../helpers';

async function sent(keys, before = '') {
  await using job = await sh(`printf '${before}ready'; exec cat`, { settings: { mode: 'raw' } });
  await job.waitForOutput('ready');
  const result = {};
  for (const key of keys) {
    await job.press(key);
    await job.write('\0\0.');
    result[key] = (await job.waitForOutput(/^([^]*?)\0\0\./))[1];
  }
  return result;
}

// prettier-ignore
const XTERM = {
  enter: '\r', Return: '\r', tab: '\t', escape: '\x1b', esc: '\x1b', backspace: '\x7f', space: ' ', ' ': ' ', '+': '+',
  up: '\x1b[A', ArrowDown: '\x1b[B', right: '\x1b[C', left: '\x1b[D', home: '\x1b[H', end: '\x1b[F',
  pageup: '\x1b[5~', 'Page Down': '\x1b[6~', insert: '\x1b[2~', delete: '\x1b[3~', f1: '\x1bOP', F4: '\x1bOS', f5: '\x1b[15~', f12: '\x1b[24~',
  'shift+tab': '\x1b[Z', 'alt+x': '\x1bx', 'alt+X': '\x1bX', 'alt++': '\x1b+', 'shift+a': 'A', 'ctrl+left': '\x1b[1;5D', 'Ctrl + Shift + Up': '\x1b[1;6A',
  'ctrl+delete': '\x1b[3;5~', 'shift+f1': '\x1b[1;2P', 'ctrl+alt+x': '\x1b\x18', 'alt+enter': '\x1b\r', 'ctrl+backspace': '\b',
  'ctrl+space': '\0', 'ctrl-c': '\x03', 'ctrl+\\': '\x1c', 'C-a': '\x01', 'M-x': '\ufffd', erase: '\x7f',
};

test('named keys send what xterm does', async () => {
  expect(await sent(Object.keys(XTERM))).toEqual(XTERM);
});

test('the cursor keys follow the mode that the program has set', async () => {
  expect(await sent(['up', 'home', 'ctrl+up', 'pageup'], '\\033[?1h')).toEqual({
    up: '\x1bOA',
    home: '\x1bOH',
    'ctrl+up': '\x1b[1;5A',
    pageup: '\x1b[5~',
  });
});

test('that mode is the one that an emulator has, however the output is split', () => {
  const unit = fc.constantFrom(
    '\x1b[?1h',
    '\x1b[?1l',
    '\x1b[?25;1h',
    '\x1b[?12h',
    '\x1b[?11l',
    '\x1b[1h',
    '\x1bc',
    '\x1b[!p',
    'c',
    '[?1h',
  );
  fc.assert(
    fc.property(fc.string({ unit }), fc.integer({ min: 1, max: 9 }), (output, step) => {
      const keys = new ModeTracker();
      for (let at = 0; at < output.length; at += step)
        keys.follow(Buffer.from(output.slice(at, at + step)));
      const emulator = new Emulator({ rows: 1, columns: 9 });
      let reply;
      emulator.onReply((text) => (reply = text));
      emulator.write(`${output}\x1b[?1$p`);
      expect(reply).toBe(`\x1b[?1;${keys.values.applicationCursor ? 1 : 2}$y`);
    }),
  );
});

test.each([
  ['escap', "Did you mean 'escape'?"],
  ['ctrl+lefft', "Did you mean 'left'?"],
  ['f13', "Unknown key 'f13'"],
  ['ctrl+1', 'one that a terminal can send'],
  ['constructor', 'Unknown key'],
  ['hyper+h', "Unknown modifier key 'hyper'"],
  ['ctrl+shfit+a', "Did you mean 'shift'?"],
  ['two words', 'use write()'],
  ['', "a key's name"],
  ['undef', "Unknown key 'undef'"],
])('%s is refused', async (key, message) => {
  await using job = await start('cat');
  await expect(job.press(key)).rejects.toThrow(message);
});

testIf(installed('less'), 'less is not installed')(
  'less, which wants the other cursor keys, scrolls',
  async () => {
    await using job = await sh('seq 100 | less', {
      rows: 5,
      env: { PATH: process.env.PATH, TERM: 'xterm' },
    });
    await job.waitForScreen(/^1\n2\n3\n4\n:/);
    await job.press('down');
    await job.waitForScreen(/^2\n/);
    await job.press('pagedown');
    await job.waitForScreen(/^6\n/);
  },
);

test('Inquirer is answered with keys', async () => {
  await using job = await start(process.execPath, [fixture('programs/inquirer.mjs')]);
  await job.waitForText('Name?');
  for (const key of ['shift+a', 'l', 'x', 'backspace', 'enter']) await job.press(key);
  await job.waitForText('apple');
  await job.press('down');
  await job.waitForScreen(/[❯>] banana/);
  await job.press('enter');
  await job.waitForText('Al takes banana\n');
});
