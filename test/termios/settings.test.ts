import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { constants, Termios, VDSUSP, VINTR } from '../../lib';
import { defaults, fixture, linux, testIf, thrown } from '../helpers';

const base = defaults();
const onLinux = testIf(linux, "it is about Linux's termios");

describe('a character', () => {
  test.each([
    3,
    '\x03',
    '^C',
    '^c',
    'C-c',
    'ctrl+c',
    'Ctrl-C',
    'CTRL + C',
    'control-c',
    '0x03',
    '0X3',
    '03',
    ' ^C\r\n',
    '\ufeff^C',
  ])('%j is ^C', (intr) => {
    expect(base.with({ intr: 'x' }).with({ intr }).c_cc[VINTR]).toBe(3);
  });

  test.each([
    ['^?', 0x7f],
    ['M-^C', 0x83],
    ['m-x', 0xf8],
    ['M- ', 0xa0],
    ['^\\', 0x1c],
    ['^', 0x5e],
    [' ', 0x20],
    ['3', 0x33],
    ['127', 127],
    ['X', 0x58],
  ])('%j is byte %i', (intr, byte) => expect(base.with({ intr }).c_cc[VINTR]).toBe(byte));

  test.each([null, 'undef', '<undef>', 'UNDEF', '^-'])('%j disables', (intr) => {
    expect(base.with({ intr }).c_cc[VINTR]).toBe(constants._POSIX_VDISABLE);
    expect(base.with({ intr }).char('intr')).toBeNull();
  });

  test('is read back from the way it is shown, for every byte', () => {
    for (let byte = 0; byte < 256; byte++) {
      expect(base.with({ intr: base.with({ intr: byte }).char('intr') }).c_cc[VINTR]).toBe(byte);
    }
  });

  test('made of any text is a byte or a coded error', () => {
    const pieces = fc.constantFrom(
      '^',
      'M-',
      'C-',
      'ctrl+',
      '0x',
      '0',
      '9',
      'c',
      ' ',
      '-',
      '?',
      'é',
      'ſ',
      '\x1b',
    );
    fc.assert(
      fc.property(
        fc.oneof(fc.string({ unit: pieces, maxLength: 4 }), fc.string({ unit: 'binary' })),
        (intr) => {
          try {
            const shown = base.with({ intr }).char('intr');
            return shown === null || (/^(M-)?(\^[?-_]|[ -~])$/.test(shown) && !/[éſ]/.test(intr));
          } catch (error) {
            return (
              /^ERR_(INVALID_ARG_VALUE|OUT_OF_RANGE)$/.test(error.code) &&
              !/[\0-\x1f]/.test(error.message)
            );
          }
        },
      ),
      { numRuns: 2000 },
    );
  });
});

test.each([
  [{ ecoh: false }, TypeError, "Unknown setting 'ecoh'. Did you mean 'echo'?"],
  [{ ECHO: false }, TypeError, "Did you mean 'echo'?"],
  [{ vintr: 3 }, TypeError, "Did you mean 'intr'?"],
  [{ somethingElse: 1 }, TypeError, 'The choices are: mode, stty, '],
  [{ echo: 0 }, TypeError, 'echo must be true or false. Received 0'],
  [{ mode: 'row' }, TypeError, "Did you mean 'raw'?"],
  [{ mode: 'toString' }, TypeError, 'raw, cbreak, cooked, sane'],
  [{ intr: 256 }, RangeError, 'intr must be an integer from 0 to 255. Received 256'],
  [{ intr: '0x100' }, RangeError, "from 0 to 255. Received '0x100'"],
  [{ intr: 'é' }, RangeError, 'one byte'],
  [{ intr: '^1' }, TypeError, "Received '^1'"],
  [{ intr: '' }, TypeError, "Received ''"],
  [{ intr: '\x1b[2J' }, TypeError, "Received '\\x1B[2J'"],
  [{ intr: false }, TypeError, 'null to disable it'],
  [{ min: -1 }, RangeError, 'min must be'],
  [{ csize: 9 }, RangeError, 'one of 5, 6, 7, 8'],
  [{ speed: '9600' }, TypeError, 'speed must be a number'],
  [{ stty: '-ecoh' }, TypeError, "Did you mean '-echo'?"],
  [{ stty: 'intr' }, TypeError, "'intr' needs a value"],
  [{ stty: 'min x' }, TypeError, "min must be a whole number. Received 'x'"],
  [{ stty: '-sane' }, TypeError, 'cannot be negated'],
  [{ stty: 'rows 5' }, TypeError, 'tcsetwinsize'],
  [{ stty: Buffer.from('-echo', 'utf16le').toString() }, TypeError, 'UTF-16'],
  [{ stty: 'constructor' }, TypeError, 'Unknown stty word'],
  [{ stty: 'echo '.repeat(1e6) }, RangeError, 'at most 16384'],
  [null, TypeError, 'settings must be an object'],
  [['-echo'], TypeError, 'settings must be an object'],
])('bad settings are refused (%#)', (settings, type, message) => {
  const error = thrown(() => base.with(settings));
  expect(error).toBeInstanceOf(type);
  expect(error).toMatchObject({
    code: expect.stringMatching(/^ERR_/),
    message: expect.stringContaining(message),
  });
  expect(base).toEqual(defaults());
});

test('mode applies first, then stty, then the other keys, and undefined is skipped', () => {
  const termios = base.with({ isig: false, stty: 'isig echo', mode: 'raw', icanon: undefined });
  expect(termios.toJSON()).toMatchObject({ isig: false, echo: true, icanon: false });
});

test('cbreak is a key at a time, with no echo and the signal keys alive', () => {
  const termios = base.with({ mode: 'raw', min: 5, time: 5, echo: true }).with({ mode: 'cbreak' });
  expect(termios.toJSON()).toMatchObject({
    icanon: false,
    echo: false,
    isig: true,
    min: 1,
    time: 0,
  });
});

test('a field of several bits has one value', () => {
  for (const csize of [5, 6, 7, 8]) {
    expect(String(base.with({ csize })).match(/\bcs\d/g)).toEqual([`cs${csize}`]);
    expect(base.with({ csize }).c_cflag & constants.CSIZE).toBe(constants[`CS${csize}`]);
  }
});

onLinux('VDSUSP is undefined; switching it off does nothing, and on is refused', () => {
  expect(VDSUSP).toBeUndefined();
  expect('VDSUSP' in constants).toBe(false);
  expect(base.char('dsusp')).toBeNull();
  expect(base.with({ dsusp: null, status: '^-', altwerase: false, stty: 'dsusp undef' })).toEqual(
    base,
  );
  for (const settings of [
    { dsusp: '^Y' },
    { stty: 'dsusp ^Y' },
    { altwerase: true },
    { nldly: 2 },
  ]) {
    expect(thrown(() => base.with(settings)).code).toBe('ERR_TTYSIG_UNSUPPORTED');
  }
});

test('diff lists what changes, by name', () => {
  expect(
    base
      .with({ speed: 9600 })
      .diff(base.with({ echo: false, susp: null, csize: 7, speed: 9600, ospeed: 300 })),
  ).toEqual([
    { name: 'ospeed', from: 9600, to: 300 },
    { name: 'susp', from: '^Z', to: null },
    { name: 'csize', from: 8, to: 7 },
    { name: 'echo', from: true, to: false },
  ]);
});

test('a Termios prints like stty -a, and is not made with new', () => {
  const termios = base.with({ echo: false, susp: null, speed: 9600 });
  expect(String(termios)).toMatch(/^speed 9600 baud;\nintr = \^C;[^]*susp = <undef>;[^]* -echo /);
  expect(inspect(termios)).toMatch(/^Termios {\n {2}speed 9600 baud;/);
  expect(termios).toBeInstanceOf(Termios);
  expect(() => new Termios(0)).toThrow('tcgetattr(fd)');
  expect(() => termios.flag('intr')).toThrow('Unknown flag');
  expect(() => termios.char('int')).toThrow("Did you mean 'intr'?");
});

describe('stored text', () => {
  const value = (name, now) =>
    typeof now === 'boolean'
      ? fc.boolean()
      : name === 'speed'
        ? fc.constantFrom(300, 9600, 115200)
        : name === 'csize'
          ? fc.integer({ min: 5, max: 8 })
          : name.endsWith('dly')
            ? fc.constant(now)
            : fc.nat(255);
  const anyState = fc
    .record(
      Object.fromEntries(
        Object.entries(base.toJSON()).map(([name, now]) => [name, value(name, now)]),
      ),
    )
    .map((settings) => base.with({ ...settings }));

  test('from save() and toJSON() gives the state back, on top of any other', () => {
    fc.assert(
      fc.property(anyState, anyState, (state, other) => {
        expect(other.with({ stty: state.save() })).toEqual(state);
        expect(other.with(JSON.parse(JSON.stringify(state)))).toEqual(state);
      }),
      { numRuns: 100 },
    );
  });

  test('is refused when it is cut off before its last field', () => {
    const saved = base.save();
    for (let length = saved.indexOf(':') + 1; length <= saved.lastIndexOf(':') + 1; length++) {
      expect(() => base.with({ stty: saved.slice(0, length) })).toThrow(
        'The saved state is cut off',
      );
    }
  });

  onLinux('is refused when it is damaged, or from another system', () => {
    expect(() => base.with({ stty: base.save().replace(':1c:', ':1x:') })).toThrow(
      "c_cc[1] is '1x'",
    );
    expect(() => base.with({ stty: base.save().replace(':1c:', ':100:') })).toThrow('up to ff');
    expect(() => base.with({ stty: `${base.save()}:0` })).toThrow('too long');
    expect(() => base.with({ stty: 'gfmt1:cflag=4b00' })).toThrow('from macOS or a BSD');
  });

  onLinux(
    'keeps an unlisted speed in toJSON(); save() leaves the speed alone, and never makes it 0',
    () => {
      const odd = base.with({ speed: 31250 });
      expect(base.with(odd.toJSON()).ospeed).toBe(31250);
      expect(odd.with({ stty: odd.save() })).toEqual(odd);
      expect(base.with({ stty: odd.save() }).ospeed).toBe(base.ospeed);
    },
  );

  onLinux('of format 1 opens whole', () => {
    const stored = (type) => readFileSync(fixture(`stored/format-1.linux.${type}`), 'utf8');
    const json = JSON.parse(stored('json'));
    expect(json).toMatchObject({
      intr: '^X',
      quit: null,
      erase: 'M-^C',
      kill: ' ',
      time: 200,
      speed: 9600,
      tabdly: 3,
    });
    expect(base.with(json).save()).toBe(stored('txt').trim());
    expect(base.with({ stty: stored('txt') }).toJSON()).toMatchObject(json);
  });
});
