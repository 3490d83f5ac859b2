// A speed is read as its writer meant it, wherever it was put.
import { describe, expect, test } from '@jest/globals';
import { inspect } from 'node:util';
import { configure, constants, tcgetattr, tcsetattr } from '../../lib';
import { defaults, describeIf, linux, pty, thrown } from '../helpers';
import { loadAs, systems } from './other-system';

const { B0, B300, B1200, B9600, B115200, CBAUD, CLOCAL, CREAD, CS8, TCSANOW } = constants;
const BOTHER = defaults().with({ speed: 31250 }).c_cflag & CBAUD;
const LINE = CS8 | CREAD | CLOCAL;
const speedsOf = ({ ispeed, ospeed }) => [ispeed, ospeed];

describeIf(linux, 'only Linux keeps speeds in c_cflag')('on Linux', () => {
  const even = { speed: 2400 };
  const split = { ispeed: 600, ospeed: 9600 };
  const unlisted = { speed: 31250 };

  test.each([
    ['a code sets both speeds', even, { c_cflag: B9600 | LINE }, [9600, 9600]],
    ['a code ends an unlisted rate', unlisted, { c_cflag: B115200 | LINE }, [115200, 115200]],
    ['a code alone ends a split', split, { c_cflag: B9600 | LINE }, [9600, 9600]],
    ['two codes split', even, { c_cflag: (B300 << 16) | B9600 | LINE }, [300, 9600]],
    ['an input code alone', even, { c_cflag: (B300 << 16) | LINE }, [300, 2400]],
    ['zero bits keep a split', split, { c_cflag: LINE }, [600, 9600]],
    ['zero bits keep an unlisted rate', unlisted, { c_cflag: LINE }, [31250, 31250]],
    ['zero bits leave it to ospeed', even, { c_cflag: LINE, ospeed: 300 }, [2400, 300]],
    ['a code and ospeed agree', even, { c_cflag: B300 | LINE, ospeed: 300 }, [300, 300]],
    ['ispeed splits from a code', even, { c_cflag: B300 | LINE, ispeed: 50 }, [50, 300]],
    ['BOTHER takes ospeed', even, { c_cflag: BOTHER | LINE, ospeed: 250000 }, [250000, 250000]],
    ['an ispeed of 0 follows a code', split, { c_cflag: B300 | LINE, ispeed: 0 }, [300, 300]],
    ['B0 is the rate 0', unlisted, { ispeed: B0, ospeed: B0 }, [0, 0]],
    [
      'a new c_cc does not matter',
      even,
      { c_cc: new Uint8Array(constants.NCCS), c_cflag: B9600 | LINE },
      [9600, 9600],
    ],
  ])('%s', (_, settings, fields, expected) => {
    using terminal = pty({ settings });
    const termios = Object.assign(tcgetattr(terminal.slave), fields);
    for (let round = 0; round < 2; round++) {
      tcsetattr(terminal.slave, TCSANOW, termios);
      const now = tcgetattr(terminal.slave);
      expect(speedsOf(now)).toEqual(expected);
      expect(termios.with({})).toEqual(now);
      expect(termios.diff(now)).toEqual([]);
      for (const view of [String, inspect, JSON.stringify, (one) => one.save()])
        expect(view(termios)).toBe(view(now));
    }
  });

  test.each([
    [{ c_cflag: B9600 | LINE, ospeed: 300 }, 'c_cflag has B9600, but ospeed is 300'],
    [{ c_cflag: (B1200 << 16) | LINE, ispeed: 300 }, 'c_cflag has B1200, but ispeed is 300'],
    [{ ospeed: B115200 }, 'ospeed must be bits per second: write 115200, not B115200'],
    [{ ispeed: B9600 }, 'ispeed must be bits per second: write 9600,'],
    [{ c_cflag: B9600 | LINE, ospeed: B9600 }, 'write 9600,'],
  ])('%j is refused, and can still be logged', (fields, message) => {
    using terminal = pty();
    const termios = Object.assign(defaults().with({ echo: false }), fields);
    expect(() => tcsetattr(terminal.slave, TCSANOW, termios)).toThrow(message);
    expect(() => termios.with({})).toThrow(message);
    expect(tcgetattr(terminal.slave)).toEqual(defaults());
    expect(inspect(termios)).toContain('-echo ');
  });

  test('every B constant but B0 is refused as a rate, with the number that was meant', () => {
    const base = defaults();
    for (const [name, code] of Object.entries(constants).filter(([key]) => /^B[1-9]/.test(key))) {
      for (const key of ['speed', 'ispeed', 'ospeed']) {
        for (const settings of [{ [key]: code }, { stty: `${key} ${code}` }]) {
          expect(thrown(() => base.with(settings))).toMatchObject({
            code: 'ERR_OUT_OF_RANGE',
            message: expect.stringMatching(`^${key} must .* write ${name.slice(1)},`),
          });
        }
      }
      expect(() => base.with({ stty: String(code) })).toThrow(`write ${name.slice(1)},`);
    }
    for (const speed of [0, 45, 4096, 4112, 2 ** 16 + B9600])
      expect(base.with({ speed }).ospeed).toBe(speed);
  });

  test.each([B9600, B115200])(
    'a terminal that does run at %i is kept, and its text opens',
    (speed) => {
      using terminal = pty({ settings: { stty: `speed ${speed} baud;` } });
      const odd = tcgetattr(terminal.slave);
      tcsetattr(terminal.slave, TCSANOW, odd);
      configure(terminal.slave, { echo: false }).restore();
      expect(speedsOf(tcgetattr(terminal.slave))).toEqual([speed, speed]);
      for (const stored of [JSON.parse(JSON.stringify(odd)), { stty: String(odd) }, odd]) {
        using other = pty();
        const guard = configure(other.slave, stored);
        expect(tcgetattr(other.slave)).toEqual(odd);
        guard.restore();
      }
    },
  );

  test('a spread copy is read as its Termios would be', () => {
    using terminal = pty();
    const termios = tcgetattr(terminal.slave);
    tcsetattr(terminal.slave, TCSANOW, { ...termios, c_cflag: B9600 | LINE });
    expect(speedsOf(tcgetattr(terminal.slave))).toEqual([9600, 9600]);
    tcsetattr(terminal.slave, TCSANOW, { ...termios, ispeed: 300, ospeed: 1200 });
    expect(speedsOf(tcgetattr(terminal.slave))).toEqual([300, 1200]);
  });

  test('one that is used again takes whichever field was changed last', () => {
    using terminal = pty({ settings: { speed: 300 } });
    const termios = tcgetattr(terminal.slave);
    const steps = [
      { c_cflag: B9600 | LINE },
      {},
      { ispeed: 300, ospeed: 300 },
      { c_cflag: B9600 | LINE },
      { ispeed: 1200, ospeed: 1200 },
      {},
    ];
    const speeds = steps.map((step) => {
      tcsetattr(terminal.slave, TCSANOW, Object.assign(termios, step));
      return tcgetattr(terminal.slave).ospeed;
    });
    expect(speeds).toEqual([9600, 9600, 300, 9600, 1200, 1200]);
  });

  test('in a clone, of which no one knows what was changed, the rates count', () => {
    using terminal = pty();
    for (const settings of [split, unlisted, even]) {
      const termios = defaults().with(settings);
      tcsetattr(terminal.slave, TCSANOW, structuredClone(termios));
      expect(tcgetattr(terminal.slave)).toEqual(termios);
    }
    const clone = Object.assign(structuredClone(defaults()), { ispeed: 300, ospeed: 300 });
    tcsetattr(terminal.slave, TCSANOW, clone);
    expect(speedsOf(tcgetattr(terminal.slave))).toEqual([300, 300]);
  });

  test("a property of the program's own is no setting, and is passed over", () => {
    using terminal = pty();
    tcsetattr(
      terminal.slave,
      TCSANOW,
      Object.assign(defaults().with({ speed: 300 }), { label: 'modem' }),
    );
    expect(speedsOf(tcgetattr(terminal.slave))).toEqual([300, 300]);
  });

  test('a guard with an ispeed of 0 ends a split, until it is restored', () => {
    using terminal = pty({ settings: split });
    const guard = configure(terminal.slave, { ispeed: 0 });
    expect(speedsOf(tcgetattr(terminal.slave))).toEqual([9600, 9600]);
    guard.restore();
    expect(speedsOf(tcgetattr(terminal.slave))).toEqual([600, 9600]);
  });
});

test('an ispeed of 0 is the output speed that is set along with it', () => {
  for (const settings of [
    { ispeed: 0, ospeed: 300 },
    { stty: 'ispeed 0 ospeed 300' },
    { stty: 'ispeed 0 baud; ospeed 300 baud;' },
  ])
    expect(speedsOf(defaults().with(settings))).toEqual([300, 300]);
});

test('on a ppc64le, bits that are no code are refused', () => {
  const calls = { encodeSpeeds: () => 0x1f, decodeSpeed: () => -1 };
  const termios = loadAs('Linux on ppc64le', calls).tcgetattr(0);
  termios.c_cflag = 0x80;
  expect(() => termios.with({})).toThrow('c_cflag has an unknown speed');
});

describe.each(['macOS', 'FreeBSD', 'NetBSD', 'OpenBSD'])('on %s', (name) => {
  const { B9600, B115200, CS8, CREAD } = systems[name].constants;

  test('a B constant is the rate, and no rate is taken for a constant', () => {
    const { tcgetattr, tcsetattr } = loadAs(name);
    tcsetattr(0, 0, Object.assign(tcgetattr(0).with({ speed: B9600 }), { ospeed: B115200 }));
    expect(speedsOf(tcgetattr(0))).toEqual([9600, 115200]);
    expect(tcgetattr(0).with({ speed: 13 }).ospeed).toBe(13);
  });

  test('c_cflag holds no speed, also in a clone', () => {
    const { tcgetattr, tcsetattr } = loadAs(name);
    const termios = Object.assign(tcgetattr(0).with({ speed: 300 }), { c_cflag: CS8 | CREAD | 12 });
    for (const given of [termios, structuredClone(termios)]) {
      tcsetattr(0, 0, given);
      expect(tcgetattr(0)).toMatchObject({ c_cflag: CS8 | CREAD | 12, ispeed: 300, ospeed: 300 });
    }
  });

  test('what toJSON() has stored opens on Linux, however odd its rate', () => {
    const json = loadAs(name).tcgetattr(0).with({ speed: 13 }).toJSON();
    const portable = { ...json, dsusp: null, status: null, erase2: null };
    expect(defaults().with(portable).ospeed).toBe(13);
  });
});
