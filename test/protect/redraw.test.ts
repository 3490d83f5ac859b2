// The redraw that is worked out from a program's writes. A second emulator stands for the terminal.
import { describe, expect, test } from '@jest/globals';
import { Terminal } from '@xterm/headless';
import { fc } from '../seeded';
import { WriteFlag } from '../../lib/base/enums';
import { OutputBacklog } from '../../lib/protect/output-backlog';
import { Replay } from '../../lib/protect/redraw/replay';
import { describeSlow, full } from '../helpers';

const SIZE = { rows: 8, columns: 20 };
const HIDE = '\x1b[?25l';
const ALT = '\x1b[?1049h';
/** As Ink and log-update erase a frame of so many lines, from the line below it. */
const erase = (lines) => `${'\x1b[2K\x1b[1A'.repeat(lines)}\x1b[2K\x1b[G`;

function newRecorder() {
  const backlog = new OutputBacklog();
  const replay = new Replay(backlog);
  return { backlog, replay, redraw: (size) => replay.redraw(size) };
}

function record(writes, size = SIZE, recorder = newRecorder()) {
  let flags = WriteFlag.Drawing;
  for (const write of writes) {
    recorder.backlog.stage(write, 'utf8');
    recorder.backlog.commit(flags, size);
    if (write.includes(ALT)) flags |= WriteFlag.OnAlternate;
    if (write.includes('\x1b[?1049l')) flags = WriteFlag.Drawing;
  }
  return recorder;
}

const outputOf = (recorder, size = SIZE) => recorder.redraw(size).wrapped.output;

function terminalAfter(output, { rows, columns } = SIZE) {
  const terminal = new Terminal({
    rows,
    cols: columns,
    convertEol: true,
    allowProposedApi: true,
    logLevel: 'off',
  });
  terminal._core._writeBuffer.writeSync(output);
  return terminal;
}

/** The scrollback and the screen, with | at the cursor. */
function textOf({ buffer: { active } }) {
  const lines = Array.from({ length: active.length }, (_, y) => {
    const line = active.getLine(y);
    if (y !== active.baseY + active.cursorY) return line.translateToString().trimEnd();
    return `${line.translateToString(false, 0, active.cursorX)}|${line.translateToString(false, active.cursorX)}`.trimEnd();
  });
  return lines.join('\n').trimEnd();
}

const drawn = (writes, size = SIZE) => textOf(terminalAfter(outputOf(record(writes), size), size));

describe('on the main screen', () => {
  const LOGS = ['log 1\n', 'log 2\n', 'log 3\n'];

  test.each([
    ['the first frame', [HIDE, 'a\nb\n'], 'a\nb\n|'],
    ['the last frame alone', [HIDE, 'token\nb\nc\n', `${erase(3)}*****\nb\n`], '*****\nb\n|'],
    ['the cursor inside it', [HIDE, 'ab\ncd', '\x1b[A\x1b[2G'], 'a|b\ncd'],
    [
      'lines that were changed one by one',
      [HIDE, 'head\n1\n2\n', '\x1b[2A\x1b[Kx\n\n', '\x1b[A', '\x1b[K', 'y\n'],
      'head\nx\ny\n|',
    ],
    [
      'a frame that is written line by line',
      [HIDE, 'a\n', 'b\n', '\x1b[2A', '\x1b[J', 'c\n', 'd\n'],
      'c\nd\n|',
    ],
    [
      'a frame that grows at its end',
      [HIDE, 'head\n1\n', `${erase(1)}1\n2\n`, `${erase(1)}3\n`],
      'head\n1\n3\n|',
    ],
    ['such a frame that has grown', [HIDE, 'a\nb\n', erase(2), 'c\n', 'd\n', 'e\n'], 'c\nd\ne\n|'],
    ['nothing of a log that follows a frame', [HIDE, 'a\nb\n', erase(2), ...LOGS, ...LOGS], '|'],
    ['nothing of a log', [HIDE, ...LOGS], '|'],
    [
      'nothing of a log that erases each line first',
      [HIDE, ...LOGS.map((line) => `\x1b[2K\x1b[0G${line}`)],
      '|',
    ],
    [
      'a spinner, and not the log above it',
      [HIDE, ...LOGS, '\r- one', '\r\x1b[K', 'log 4\n', '\r| two'],
      '| two|',
    ],
    [
      'a prompt, and not the greeting above it',
      ['Hello\n', '\x1b[1G', '\x1b[0J', '> ', 'ab'],
      '> ab|',
    ],
    [
      "a frame, and not Ink's static lines",
      [HIDE, 'a\nb\n', erase(2), 'log\n', 'a\nc\n'],
      'a\nc\n|',
    ],
    [
      'the same for many of them',
      [HIDE, 'a\nb\n', erase(2), 'log\n'.repeat(20), 'a\nc\n'],
      'a\nc\n|',
    ],
    [
      'a frame that is written with its log',
      [HIDE, 'a\nb\n', ...LOGS.map((line) => `${erase(2)}${line}a\nb\n`)],
      'a\nb\n|',
    ],
    [
      'a line that has wrapped',
      [`\x1b[K> ${'x'.repeat(15)}`, 'y'.repeat(6)],
      `> ${'x'.repeat(15)}yyy\nyyy|`,
    ],
    ['what came after the alternate screen', [HIDE, 'a\n', `${ALT}b\x1b[?1049l`, 'c'], 'c|'],
  ])('it is %s', (_, writes, expected) => {
    expect(drawn(writes)).toBe(expected);
  });

  test('a screen that was cleared is drawn whole, and the shell scrolls away', () => {
    const output = outputOf(record([HIDE, 'old\n', '\x1b[2J\x1b[3J\x1b[H', 'a\n', 'b\n']));
    expect(textOf(terminalAfter(`$ fg\n${output}`))).toBe('$ fg\na\nb\n|');
  });

  test('a scrolling region outlasts a change of width', () => {
    const recorder = record([HIDE, '\x1b7\x1b[1;7r\x1b8', 'log\n', '\x1b7\x1b[8Hstatus\x1b8']);
    const narrow = { ...SIZE, columns: 10 };
    const first = outputOf(recorder, narrow);
    expect([first, outputOf(recorder, narrow)]).toEqual([expect.stringContaining('log'), first]);
  });

  test('text at a row that we cannot know is dropped when the program moves to fixed rows', () => {
    expect(drawn([HIDE, 'token', '\x1b[3H\x1b[K*****'])).not.toContain('token');
  });

  test('a saved cursor is saved again', () => {
    const output = outputOf(record([HIDE, 'ab\x1b7\ncd']));
    expect(textOf(terminalAfter(`$ fg\n${output}\x1b8`))).toBe('$ fg\nab|\ncd');
  });
});

describe('in another width', () => {
  const NARROW = { rows: 8, columns: 6 };
  const FRAME = [HIDE, '0123456789\nabc日本語\n'];

  test('lines wrap, or are cut off for a program that counts its rows', () => {
    const { wrapped, clipped } = record(FRAME).redraw(NARROW);
    expect(
      [wrapped, clipped].map(({ output, above }) => [textOf(terminalAfter(output, NARROW)), above]),
    ).toEqual([
      ['012345\n6789\nabc日\n本語\n|', 4],
      ['012345\nabc日\n|', 2],
    ]);
  });

  test('a wrapped line is joined again, with the cursor in its place', () => {
    const line = 'abcdefghijklmnopqrstuvwxy';
    expect(drawn([`\x1b[K${line}`, '\x1b[2D'], { rows: 8, columns: 30 })).toBe(
      `${line.slice(0, -2)}|xy`,
    );
  });

  test.each([
    ['counts its rows', 2],
    ['knows that they wrap', 4],
  ])('the next frame of a program that %s leaves nothing of the last', (_, lines) => {
    const recorder = record([`${erase(lines)}new\n`], NARROW, record(FRAME));
    expect(textOf(terminalAfter(outputOf(recorder)))).toBe('new\n|');
  });
});

test('it has colours, styles and links, and no query, mode, title or bell', () => {
  const styled = '\x1b[1;31ma\x1b[0;4;38;5;200;48;2;1;2;3mb\x1b[0;97m\x1b]8;;u:1\x07c\x1b]8;;\x07';
  const noise = '\x1b[6n\x1b[c\x1b]0;t\x07\x07\x1b[>1u\x1bP+q\x1b\\\x1b[3J\x1b[?1000h';
  expect(outputOf(record([HIDE, noise + styled]))).toBe(
    '\x1b[0m\r\x1b[K\x1b[0;1;31ma\x1b[0;4;38;5;200;48;2;1;2;3mb\x1b[0;97m\x1b]8;;u:1\x1b\\c\x1b[0m\x1b]8;;\x1b\\\x1b[4G',
  );
});

test.each([
  [500, 500, true],
  [501, 500, false],
  [0, 10_416, true],
  [0, 10_417, false],
  [3126, 0, false],
])('a window of %i × %i is within the limit on cells: %s', (rows, columns, within) => {
  const size = { rows, columns };
  expect(record([HIDE, 'menu\n'], size).redraw(size).wrapped.output.includes('menu')).toBe(within);
});

describe('of any output', () => {
  const count = fc.constantFrom('', 1, 2, 3, 9);
  const step = fc.oneof(
    fc.constantFrom(
      '\n',
      '\r',
      '\x1b7',
      '\x1b8',
      '\x1b[1;32m',
      '\x1b[m',
      '日',
      '\x1b[2J',
      '\x1b[1K',
    ),
    fc
      .tuple(count, fc.constantFrom(...'ABCDEFGHLMPSTX@d'))
      .map(([by, final]) => `\x1b[${by}${final}`),
    fc.constantFrom('\x1b[K', '\x1b[2K', '\x1b[J'),
    fc.constant('word'),
  );
  /** Every word is another, and all are one cell wide. */
  const writes = fc
    .array(fc.array(step, { maxLength: 5 }), { maxLength: 14, size: 'max' })
    .map((all) => {
      let code = 0x410;
      return all.map((steps) => steps.join('').replace(/word/g, () => String.fromCharCode(code++)));
    });

  test('the alternate screen comes back as it was', () => {
    fc.assert(
      fc.property(writes, (all) => {
        const start = `${ALT}\x1b[H\x1b7`;
        const output = outputOf(record([start, ...all]));
        expect(textOf(terminalAfter(ALT + output))).toBe(
          textOf(terminalAfter(start + all.join(''))),
        );
      }),
      { numRuns: full ? 300 : 100 },
    );
  });

  test('nothing that was erased from the main screen returns, and nothing is drawn twice', () => {
    fc.assert(
      fc.property(writes, fc.nat(SIZE.rows - 1), (all, row) => {
        // Moves that hit the edge of the screen depend on where the program began, which no one tells us.
        const tall = { ...SIZE, rows: 300 };
        const start = `${'\n'.repeat(140 + row)}\x1b7`;
        const kept = textOf(terminalAfter(start + all.join(''), tall));
        const words =
          outputOf(record([`${HIDE}\x1b7`, ...all], tall), tall).match(/[\u0410-\u04ff]/g) ?? [];
        expect(
          words.filter((word, at) => !kept.includes(word) || words.indexOf(word) < at),
        ).toEqual([]);
      }),
      { numRuns: full ? 150 : 50 },
    );
  });

  test('it holds only sequences that draw', () => {
    const unit = fc.constantFrom(...'\x1b\x1b\x1b[[]P?>;01268cnhlmuJH\x07\\\na');
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 60, size: 'max' }), (output) => {
        const redraw = outputOf(record([HIDE, output]));
        expect(redraw.replace(/\x1b(\[[\d;]*[mABGHK]|7|\]8;;[ -~]*\x1b\\)/g, '')).not.toMatch(
          /[\x1b\x07]/,
        );
      }),
      { numRuns: full ? 300 : 100 },
    );
  });
});

describeSlow('after a long run', () => {
  const MB = 1e6;
  function* repeated(first, bytes, write) {
    yield first;
    for (let count = 0, size = 0; size < bytes; count++) {
      const chunk = write(count);
      size += chunk.length;
      yield chunk;
    }
  }
  const HEAD = `${HIDE}head\n-\n-\n`;
  const change = (count) =>
    `\x1b[${1 + (count % 2)}A\x1b[K${'.'.repeat(99)}\r\x1b[Kline${'\n'.repeat(1 + (count % 2))}`;
  const WIDE = { rows: 8, columns: 120 };
  const after = (writes) => textOf(terminalAfter(outputOf(record(writes, WIDE), WIDE), WIDE));

  test.each([
    ['10 MB in one write', () => [HEAD, (change(0) + change(1)).repeat(44_000)]],
    ['1 MB in many', () => repeated(HEAD, MB, change)],
  ])('of changes line by line, the first line is still there: %s', (_, writes) => {
    expect(after(writes())).toBe('head\nline\nline\n|');
  });

  test('so it is after more than the backlog holds, if the emulator has had time in between', () => {
    const recorder = record([HEAD], WIDE);
    const padded = (count) => change(count) + '\0'.repeat(20_000);
    for (let round = 0; round < 2; round++) {
      record(repeated('', 10 * MB, padded), WIDE, recorder);
      recorder.replay.catchUp(Infinity);
    }
    expect(textOf(terminalAfter(outputOf(recorder, WIDE), WIDE))).toBe('head\nline\nline\n|');
  });

  test('of whole frames, the last is drawn although the first are lost', () => {
    const frame = () => `${erase(2)}${'\x1b[1m\x1b[m'.repeat(999)}a\nb\n`;
    expect(after([...repeated(`${HIDE}a\nb\n`, 40 * MB, frame), `${erase(2)}c\nd\n`])).toBe(
      'c\nd\n|',
    );
  });

  test.each([
    ['the main screen', HEAD, () => change(0).repeat(99)],
    ['the main screen, changed line by line,', HEAD, change],
    ['the alternate screen', `${ALT}\x1b[Hhead`, () => '\x1b[2H\x1b[Kline'.repeat(999)],
  ])('nothing is drawn if a part of %s was in output that is lost', (_, first, write) => {
    expect(after(repeated(first, 40 * MB, write))).toBe('|');
  });

  test('the emulator stops when its time is up, and goes on from there', () => {
    const recorder = record(repeated(HEAD, MB, change), WIDE);
    expect(recorder.replay.catchUp(0)).toBe(false);
    expect(recorder.backlog.size).toBeGreaterThan(MB / 2);
    expect(textOf(terminalAfter(outputOf(recorder, WIDE), WIDE))).toBe('head\nline\nline\n|');
  });

  test('the backlog takes no more than its bound', () => {
    const before = process.memoryUsage().arrayBuffers;
    const recorder = record(repeated(HIDE, 200 * MB, () => 'x'.repeat(50_000)));
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(20 * 2 ** 20);
    expect(recorder.backlog.size).toBeGreaterThan(0);
  });

  test.each([
    [
      'counts',
      '\x1b[999999999S\x1b[999999999T\x1b[999999999L\x1b[999999999I\x1b[999999999Zx\x1b[2147483647b',
      1,
    ],
    // At its full size, this takes as long as `fg` may wait.
    ['resets', '\x1bc', full ? 5e6 : 5e4],
    ['combining marks', 'e\u0301'.padEnd(999, '\u0301').slice(1), 5e3],
    ['links', '\x1b]8;;u\x07x\x1b]8;;\x07\r', 5e4],
  ])('hostile %s do not hang it, and the next frame is drawn', (_, sequence, times) => {
    const recorder = record([`${HIDE}e`, sequence.repeat(times)]);
    recorder.redraw(SIZE);
    expect(textOf(terminalAfter(outputOf(record(['\x1b[H\x1b[2Jnext'], SIZE, recorder))))).toBe(
      'next|',
    );
  });
});

test('the backlog gives back what it was given, in order, and says when it has dropped some', () => {
  const chunk = fc.tuple(
    fc.constantFrom(0, 1, 1000, 60_000, 170_000, 700_000),
    fc.boolean(),
    fc.boolean(),
  );
  fc.assert(
    fc.property(fc.array(chunk, { maxLength: 24, size: 'max' }), (chunks) => {
      const backlog = new OutputBacklog();
      let kept = [];
      const same = (write, [bytes, flags]) =>
        bytes.equals(write.bytes) && write.flags === flags && write.columns === 65535;
      chunks.forEach(([size, asBytes, drops], index) => {
        const text = `é${String.fromCharCode(97 + index)}`.repeat(size);
        backlog.gap = undefined;
        backlog.stage(asBytes ? Buffer.from(text) : text, 'utf8');
        const left = backlog.newest(backlog.size).length;
        expect(backlog.gap).toBe(left < kept.length ? 'unknown' : undefined);
        kept = kept.slice(kept.length - left);
        if (drops && kept.length > 0) {
          expect(same(backlog.oldest(), kept.shift())).toBe(true);
          backlog.dropOldest();
        }
        const flags = index % WriteFlag.ScreenChanged;
        backlog.commit(flags, { rows: 1, columns: 65535 });
        kept.push([Buffer.from(text), flags]);
      });
      const all = backlog.newest(backlog.size);
      expect(all.map((write, at) => same(write, kept[at]))).toEqual(kept.map(() => true));
    }),
    { numRuns: 30 },
  );
});
