// The addon's scanner of output and the tokenizer, against a terminal emulator.
import { describe, expect, test } from '@jest/globals';
import { Terminal } from '@xterm/headless';
import { fc } from '../seeded';
import { readSync, writeSync } from 'node:fs';
import { addon } from '../../lib/base';
import { GuardFlag, WriteFlag } from '../../lib/base/enums';
import { ModeTracker } from '../../lib/escapes/mode-tracker';
import { addGuard } from '../../lib/guard/guard';
import { Emulator } from '../../lib/testing/screen/emulator';
import { full, pty } from '../helpers';

/** What a guard writes at a stop and after it, when the program has written these chunks. */
function undoAndRedo(chunks, onFlags = (flags) => flags) {
  using terminal = pty({ settings: { opost: false } });
  const written = () => {
    writeSync(terminal.slave, '\0');
    const buffer = Buffer.alloc(4096);
    let size = 0;
    do size += readSync(terminal.master, buffer, size, buffer.length - size, null);
    while (buffer[size - 1] !== 0);
    return buffer.toString('latin1', 0, size - 1);
  };
  const guard = addGuard(terminal.slave, {}, { flags: GuardFlag.Protect });
  try {
    for (const chunk of chunks) onFlags(addon().beginWrite(guard.id, Buffer.from(chunk)));
    addon().endWrite();
    return [true, false].map((held) => (addon().holdTerminals(held), written()));
  } finally {
    guard.end();
  }
}

const STYLES = [
  'Bold',
  'Dim',
  'Italic',
  'Underline',
  'Blink',
  'Inverse',
  'Invisible',
  'Strikethrough',
  'Overline',
];

/** Every mode that xterm.js has after this output. */
function stateAfter(output) {
  const terminal = new Terminal({ allowProposedApi: true, logLevel: 'off', cols: 10, rows: 2 });
  const core = terminal._core;
  // xterm.js forgets the cursor in a full reset; terminals show it.
  terminal.parser.registerEscHandler(
    { final: 'c' },
    () => (core.coreService.isCursorHidden = false),
  );
  core._writeBuffer.writeSync(output);
  const pen = core._inputHandler._curAttrData;
  const { applicationCursorKeysMode, applicationKeypadMode, bracketedPasteMode } = terminal.modes;
  const { mouseTrackingMode, sendFocusMode, synchronizedOutputMode, wraparoundMode } =
    terminal.modes;
  return {
    ...{ applicationCursorKeysMode, applicationKeypadMode, bracketedPasteMode, wraparoundMode },
    ...{ mouseTrackingMode, sendFocusMode, synchronizedOutputMode },
    screen: terminal.buffer.active.type,
    cursorHidden: core.coreService.isCursorHidden,
    mouseEncoding: core.coreMouseService.activeEncoding,
    styles: STYLES.filter((style) => pen[`is${style}`]()),
    colours: [pen.getFgColorMode(), pen.getFgColor(), pen.getBgColorMode(), pen.getBgColor()],
  };
}

const CLEAN = stateAfter('');
const join = (parts) => parts.join('');
const list = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map((all) => all.join(';'));
const byte = fc.nat(255);

const privateModes = fc
  .tuple(
    list(
      fc.constantFrom(
        1,
        7,
        9,
        25,
        47,
        66,
        1000,
        1002,
        1003,
        1004,
        1006,
        1016,
        1047,
        1049,
        2004,
        2026,
        31337,
      ),
    ),
    fc.constantFrom('h', 'l'),
  )
  .map(([modes, final]) => `\x1b[?${modes}${final}`);
const attributes = list(
  fc.oneof(
    fc.constantFrom('', 0, 1, 2, 3, 4, '4:0', '4:3', 5, 7, 8, 9, 21, 22, 23, 24, 25, 27, 28, 29),
    fc.constantFrom(31, 39, 42, 49, 53, 55, 97, 104),
    fc.tuple(fc.constantFrom('38;5;', '48;5;', '38:5:'), byte).map(join),
    fc.tuple(fc.constantFrom(38, 48), fc.constant(2), byte, byte, byte).map((all) => all.join(';')),
    fc.tuple(fc.constant('48:2:'), byte, byte, byte).map((all) => all.join(':')),
  ),
).map((codes) => `\x1b[${codes}m`);
const others = fc.constantFrom(
  ...[
    '\x1b=',
    '\x1b>',
    '\x1bc',
    '\x1b[!p',
    '\x1b(B',
    '\x1b[2J',
    '\x1b[?25$p',
    '\x1b[6n',
    '\x1b[25l',
    '\x1b[>0q',
  ],
  ...['\x1b]0;[?25l\x07', '\x1b]2;x\x1b\\', '\x1bP$qm\x1b\\', 'text', '[?25l', 'é€ě😀\r\n'],
);
const sequence = fc.oneof(privateModes, attributes, others);
/** Cut off, cancelled, or with a stray byte inside. */
const damaged = fc
  .tuple(
    privateModes,
    fc.nat(12),
    fc.constantFrom('\x18', '\x1a', '\n', '\x7f', ' ', '?', '!', '\x1b'),
    fc.boolean(),
  )
  .map(([text, at, stray, cut]) => text.slice(0, at) + (cut ? '' : stray + text.slice(at)));

/** The bytes of a text, split at any places. */
const split = (text, cuts) => {
  const bytes = Buffer.from(text);
  const places = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b)];
  return places.map((place, index) => bytes.subarray(place, places[index + 1]));
};
const cuts = fc.array(fc.nat(), { maxLength: 12 });

test('the undo leaves a new terminal, and the redo what the program had, however the output is split', () => {
  const output = fc
    .array(fc.oneof(sequence, sequence, damaged), { maxLength: 24, size: 'max' })
    .map(join);
  fc.assert(
    fc.property(output, cuts, (text, places) => {
      const [undo, redo] = undoAndRedo(split(text, places));
      expect(stateAfter(text + undo)).toEqual(CLEAN);
      expect(stateAfter(text + undo + redo)).toEqual(stateAfter(text));
    }),
    { numRuns: full ? 600 : 200 },
  );
});

test("so it is for the kitty keyboard's stack on each screen", () => {
  const step = fc.constantFrom(
    ...['>1u', '>3u', '>u', '<u', '<2u', '=1u', '=1;2u', '=1;3u', '?1049h', '?1049l'].map(
      (end) => `\x1b[${end}`,
    ),
  );
  const steps = fc.array(step, { maxLength: 7 }).map(join);
  // What the program writes later shows the entries beneath the top.
  const flagsAfter = (output) => {
    const emulator = new Emulator({ rows: 2, columns: 10 });
    emulator.write(output);
    return emulator.snapshot().modes;
  };
  fc.assert(
    fc.property(steps, steps, cuts, (text, later, places) => {
      const [undo, redo] = undoAndRedo(split(text, places));
      expect(flagsAfter(text + undo + later)).toEqual(flagsAfter(later));
      expect(flagsAfter(text + undo + redo + later)).toEqual(flagsAfter(text + later));
    }),
  );
});

test('the tokenizer, the scanner and xterm.js agree on the modes, however the output is split', () => {
  const TRACKING = { 0: 'none', 9: 'x10', 1000: 'vt200', 1002: 'drag', 1003: 'any' };
  const ENCODINGS = { 0: 'DEFAULT', 1006: 'SGR', 1016: 'SGR_PIXELS' };
  function tracked(chunks) {
    const tracker = new ModeTracker();
    for (const chunk of chunks) tracker.follow(Buffer.from(chunk));
    const { alternateScreen, mouse, mouseEncoding } = tracker.values;
    return {
      applicationCursorKeysMode: tracker.isOn('applicationCursor'),
      applicationKeypadMode: tracker.isOn('applicationKeypad'),
      bracketedPasteMode: tracker.isOn('bracketedPaste'),
      wraparoundMode: tracker.isOn('lineWrap'),
      sendFocusMode: tracker.isOn('focusReports'),
      synchronizedOutputMode: tracker.isOn('synchronizedOutput'),
      cursorHidden: !tracker.isOn('cursorVisible'),
      screen: alternateScreen ? 'alternate' : 'normal',
      mouseTrackingMode: TRACKING[mouse],
      mouseEncoding: ENCODINGS[mouseEncoding],
    };
  }
  const output = fc
    .array(fc.oneof(sequence, sequence, damaged), { maxLength: 24, size: 'max' })
    .map(join);
  fc.assert(
    fc.property(output, cuts, (text, places) => {
      const modes = tracked(split(text, places));
      expect(stateAfter(text)).toMatchObject(modes);
      // What the scanner would switch on again is what it takes to be on.
      expect(tracked([undoAndRedo(split(text, places))[1]])).toEqual(modes);
    }),
  );
});

test('after any sequences, either the screen is unknown or the undo leaves a new terminal', () => {
  const ascii = (from, to) =>
    fc.integer({ min: from, max: to }).map((code) => String.fromCharCode(code));
  const number = fc.oneof(fc.nat(12), fc.constantFrom(20, 25, 45, 47, 66, 1000, 1048, 1049, 2004));
  const any = fc.oneof(
    { weight: 6, arbitrary: sequence },
    fc.constantFrom(
      '\x0e',
      '\x0f',
      '\x1b(0',
      '\x1b)0',
      '\x1b[4h',
      '\x1b[2;4r',
      '\x1b[r',
      '\x1b7',
      '\x1b8',
    ),
    fc.constantFrom('\x1b]8;;a\x07', '\x1b]8;;\x07', '\x1b[3 q', '\x1b[1"q', '\x1b[3g', '\u009b4h'),
    fc
      .tuple(fc.constant('\x1b'), fc.constantFrom('', '(', ')', '#', '%'), ascii(0x30, 0x7e))
      .map(join),
    fc
      .tuple(
        fc.constantFrom('\x1b[', '\x1b[', '\x1b[?', '\x1b[>'),
        list(number),
        fc.oneof(ascii(0x40, 0x7e), fc.constantFrom('h', 'l', 'r')),
      )
      .map(join),
  );
  const wholeStateAfter = (output) => {
    const terminal = new Terminal({ allowProposedApi: true, logLevel: 'off', cols: 20, rows: 6 });
    let title = '';
    terminal.onTitleChange((now) => (title = now));
    // xterm.js forgets the cursor in a full reset; terminals show it.
    const { _core: core } = terminal;
    terminal.parser.registerEscHandler(
      { final: 'c' },
      () => (core.coreService.isCursorHidden = false),
    );
    core._writeBuffer.writeSync(`${output}\x1b[2J\x1b[Hq\tq\r#\n\n\n\n\n\nq`);
    const { active } = terminal.buffer;
    const { fg, bg } = core._inputHandler._curAttrData;
    const lines = Array.from({ length: 7 }, (_, y) =>
      active.getLine(active.length - 1 - y)?.translateToString(),
    );
    const { convertEol, cursorBlink } = terminal.options;
    const { isCursorHidden, decPrivateModes } = core.coreService;
    return {
      ...terminal.modes,
      title,
      fg,
      bg,
      lines,
      convertEol,
      cursorBlink,
      isCursorHidden,
      decPrivateModes,
    };
  };
  const clean = wholeStateAfter('');
  let known = 0;
  fc.assert(
    fc.property(fc.array(any, { maxLength: 6 }).map(join), cuts, (text, places) => {
      let flags = 0;
      const [undo] = undoAndRedo(split(text, places), (now) => (flags = now));
      if (flags & WriteFlag.CannotUndo) return;
      known++;
      expect(wholeStateAfter(text + undo)).toEqual(clean);
    }),
    { numRuns: full ? 5000 : 250 },
  );
  expect(known).toBeGreaterThan(100);
});

describe('in a flood of colours', () => {
  const flood = '\x1b[38;5;200m#'.repeat(20_000);
  const colours = (count) => '\x1b[31m.'.repeat(count);

  test('no mode is missed, and no attribute stays on', () => {
    const step = fc.tuple(fc.oneof(sequence, damaged), fc.nat(100).map(colours)).map(join);
    fc.assert(
      fc.property(fc.array(step, { maxLength: 12 }).map(join), cuts, (text, places) => {
        const [first, ...rest] = split(text, places);
        const [undo, redo] = undoAndRedo([Buffer.concat([Buffer.from(flood), first]), ...rest]);
        const all = `\x1b[38;5;200m${text}`;
        expect(stateAfter(all + undo)).toEqual(CLEAN);
        expect(stateAfter(all + undo + redo)).toEqual({
          ...stateAfter(all),
          styles: expect.anything(),
          colours: expect.anything(),
        });
      }),
      { numRuns: full ? 150 : 50 },
    );
  });

  test('an attribute in its middle is reset, and those at its end are set again', () => {
    const text = `${flood}\x1b[4m${flood}\x1b[1;32m`;
    expect(undoAndRedo([text])).toEqual(['\x1b[0m', '\x1b[0;1;32m']);
    expect(undoAndRedo([`${flood}\x1b[4m${flood}\x1b[39m`])[0]).toBe('\x1b[0m');
    expect(undoAndRedo([`${flood}\x1b[m`])).toEqual(['', '']);
  });
});

test.each([
  ['nothing', 'plain \x1b[1mbold\x1b[22m \x1b[?25l\x1b[?25h', '', ''],
  ["xterm's keyboard", '\x1b[>4;2m', '\x1b[>4;0m', '\x1b[>4;2m'],
  ['the same, switched off', '\x1b[>4;2m\x1b[>4m', '', ''],
  ["the cursor's shape", '\x1b[5 q', '\x1b[0 q', '\x1b[5 q'],
  [
    'a soft reset, which not every terminal applies to these',
    '\x1b[?2004h\x1b[>4;2m\x1b[!p',
    '\x1b[?2004l\x1b[>4;0m',
    '',
  ],
  ['a soft reset', '\x1b[?25l\x1b[?1h\x1b[1m\x1b[!p', '', ''],
  [
    'the last encoding',
    '\x1b[?1015h\x1b[?1006h',
    '\x1b[?1006l\x1b[?1015l',
    '\x1b[?1015h\x1b[?1006h',
  ],
  ['insert mode', '\x1b[4h', '\x1b[4l', '\x1b[4h'],
  [
    'preferences',
    '\x1b[?12;1007;2027h',
    '\x1b[?2027l\x1b[?1007l\x1b[?12l',
    '\x1b[?12h\x1b[?1007h\x1b[?2027h',
  ],
  ['line drawing', '\x1b(0', '\x1b(B', '\x1b(0'],
  ['the same by a shift', '\x1b)0\x0e', '\x1b)B\x0f', '\x1b)0\x0e'],
  ['an open link', '\x1b]8;id=1;https://example.com\x07', '\x1b]8;;\x1b\\', ''],
  ['progress', '\x1b]9;4;1;50\x07', '\x1b]9;4;0;0\x1b\\', '\x1b]9;4;1;50\x1b\\'],
  ['progress that has ended', '\x1b]9;4;3\x07\x1b]9;4;0;\x07', '', ''],
  ['a style that we do not know', '\x1b[73m', '\x1b[0m', '\x1b[0m'],
  [
    'one of three mouse modes reset',
    '\x1b[?1000;1002;1003h\x1b[?1003l',
    '\x1b[?1000l\x1b[?1002l',
    '',
  ],
  ['a curly red underline', '\x1b[4:3;58;5;1m', '\x1b[0m', '\x1b[0;4:3;58;5;1m'],
  ['a stack deeper than ours', '\x1b[>1u'.repeat(100), '\x1b[<100u', '\x1b[>1u'.repeat(16)],
])('the exact sequences for %s', (_, output, undo, redo) => {
  expect(undoAndRedo([output])).toEqual([undo, redo]);
});

test.each([
  ['digits', '\x1b[?', '9'],
  ['parameters', '\x1b[?', '25;'],
  ['a title', '\x1b]0;', 'x'],
])('a sequence of 100 MB of %s is read past', (_, leading, filling) => {
  const chunk = Buffer.alloc(3 << 18, filling);
  const chunks = (function* () {
    yield leading;
    for (let count = 0; count < 128; count++) yield chunk;
    yield '\x1b[?1004h';
  })();
  expect(undoAndRedo(chunks)).toEqual(['\x1b[?1004l', '\x1b[?1004h']);
});
