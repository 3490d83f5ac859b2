import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { spawnSync } from 'node:child_process';
import { tcgetattr } from '../../lib';
import { loadAs } from './other-system';
import { defaults, installed, linux, pty, testIf, thrown } from '../helpers';

const base = defaults();
const gnu = /GNU coreutils/.test(spawnSync('stty', ['--version'], { encoding: 'utf8' }).stdout);
const withGnu = testIf(gnu && linux, "it needs Linux and GNU's stty");
const seed = 20240611;

const run = (fd, script, env = {}) =>
  spawnSync('sh', ['-c', script], {
    stdio: [fd, 'pipe', 'pipe'],
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });

const awkward = [...';= \'"\\^#&$-08M'].map((character) => character.charCodeAt(0));
const byte = fc.oneof(
  fc.nat(255),
  fc.constantFrom(0, 0x1c, 0x7f, 0xff, ...awkward, ...awkward.map((code) => code | 0x80)),
);

function anySettings(leftOut = /^$/) {
  const value = (name, now) => {
    if (typeof now === 'boolean') return fc.boolean();
    if (name === 'speed') return fc.constantFrom(300, 9600, 115200);
    if (name === 'csize') return fc.integer({ min: 5, max: 8 });
    return name.endsWith('dly') ? fc.constantFrom(0, linux ? 1 : 0) : byte;
  };
  const entries = Object.entries(base.toJSON()).filter(([name]) => !leftOut.test(name));
  return fc.record(Object.fromEntries(entries.map(([name, now]) => [name, value(name, now)])));
}

describe('a report', () => {
  test('from toString() gives the state back, on top of any other', () => {
    const rate = fc.constantFrom(0, 50, 9600, 31250);
    const state = fc
      .tuple(anySettings(), rate, rate)
      .map(([settings, speed, ospeed]) => base.with({ ...settings, speed, ospeed }));
    fc.assert(
      fc.property(state, state, (one, other) => {
        expect(one.with({ stty: other.toString() })).toEqual(other);
      }),
      { seed, numRuns: 200 },
    );
  });

  test('may give any byte to neighbouring characters', () => {
    for (let code = 0; code < 256; code++) {
      const state = base.with({ intr: code, quit: code, erase: code });
      expect(base.with({ stty: String(state) }).diff(state)).toEqual([]);
    }
  });

  const readsBack = (command) => () => {
    // A pty fixes the first three, and stty does not print pendin.
    const settings = anySettings(/^(csize|parenb|cread|pendin)$/);
    fc.assert(
      fc.property(settings, fc.integer({ min: 1, max: 200 }), (chosen, columns) => {
        using terminal = pty({ settings: { ...chosen } });
        const stty = run(terminal.slave, command, { COLUMNS: String(columns) }).stdout;
        expect(base.with({ stty }).diff(tcgetattr(terminal.slave))).toEqual([]);
      }),
      { seed, numRuns: 40 },
    );
  };
  withGnu('from stty -a gives the state back, at any width', readsBack('stty -a'));
  testIf(linux && installed('busybox'), 'busybox is not installed')(
    "from busybox's stty -a gives the state back",
    readsBack('busybox stty -a'),
  );

  withGnu('from plain stty gives what differs from sane', () => {
    using terminal = pty({ settings: { mode: 'sane', erase: '=', kill: ';', icanon: false } });
    const stty = run(terminal.slave, 'stty').stdout;
    expect(base.with({ mode: 'sane', stty })).toEqual(tcgetattr(terminal.slave));
  });

  const bsd = (name) => `speed 9600 baud; 24 rows; 80 columns;
lflags: -icanon isig iexten -echo echoe -echok echoke -echonl echoctl
\t-echoprt -altwerase -noflsh -tostop -flusho -pendin -nokerninfo
\t-extproc
iflags: -istrip icrnl -inlcr -igncr ixon -ixoff ixany imaxbel -ignbrk
oflags: opost onlcr ${name === 'macOS' ? '-oxtabs' : '-ocrnl tab0'} -onocr -onlret
cflags: cread cs8 -parenb -parodd hupcl -clocal -cstopb -crtscts -dsrflow
\t-dtrflow -mdmbuf${name === 'macOS' ? '' : ' rtsdtr'}
cchars: discard = ^O; dsusp = ^Y; eof = ^D; eol = <undef>;
\teol2 = <undef>; erase = ^H;${name === 'macOS' ? '' : ' erase2 = ^H;'} intr = ^X; kill = ^U;
\tmin = 3; quit = ^\\; reprint = ^R; start = ^Q; status = ^T;
`;
  const meant = { speed: 9600, icanon: false, ixany: true, erase: '^H', intr: '^X', min: 3 };

  test.each(['macOS', 'FreeBSD'])(
    "from %s is read here, and with that system's constants",
    (name) => {
      expect(base.with({ stty: bsd(name) }).toJSON()).toMatchObject(meant);

      const blank = loadAs(name).tcgetattr(0);
      const state = blank.with({ stty: `${bsd(name)} ctsflow` });
      expect(state.toJSON()).toMatchObject({
        ...meant,
        dsusp: '^Y',
        status: '^T',
        ccts_oflow: true,
      });
      expect(blank.with({ stty: String(state) }).toJSON()).toEqual(state.toJSON());
    },
  );

  testIf(linux, 'this system has dsusp')(
    'is refused if it changes a character that Linux lacks',
    () => {
      expect(() => base.with({ stty: 'dsusp = ^X;' })).toThrow('has no dsusp character');
    },
  );
});

test.each([
  ['erase = 8', { erase: '8' }],
  ['erase = 0', { erase: '0' }],
  ['erase = 0x08 kill = 127', { erase: 8, kill: 127 }],
  ['intr = ^X; quit = ^\\;', { intr: '^X' }],
  ['INTR=^X;min=4;', { intr: '^X', min: 4 }],
  ['erase = ;; kill =  ; eof = =; eol = M-;', { erase: ';', kill: ' ', eof: '=', eol: 'M-;' }],
  ["erase = '; kill = '; eof = ';' eol = ' '", { erase: "'", kill: "'", eof: ';', eol: ' ' }],
  ['erase =\r\n  M-^?; susp\u00a0=\u00a0<undef>', { erase: 0xff, susp: null }],
  ['stty erase = ^H; stty -echo', { erase: '^H', echo: false }],
  ['speed 300 baud; rows 24; columns 80', { speed: 300 }],
  ['columns 80; line = 0;', {}],
  ['$ stty -a\nspeed 300 baud; rows 24;\ncolumns 80;', { speed: 300 }],
  ['speed 300 baud;stty: standard input\n line = 0;\nflush = ^X;', { speed: 300, discard: '^X' }],
  ['stty -echo\r\nstty erase \\\r\n ^H\r\n', { echo: false, erase: '^H' }],
  ['eol = \t; eol2 = \n; eof = M-\t;', { eol: '^I', eol2: '^J', eof: 'M-^I' }],
  ["eol '\r' intr ctrl+\\\n-echo", { eol: '^M', intr: '^\\', echo: false }],
  ['0300', { speed: 300 }],
  ['ispeed 0300 ospeed 0600', { ispeed: 300, ospeed: 600 }],
  ['speed 0300', { speed: 300 }],
  ['0x12c ospeed 0x258', { ispeed: 300, ospeed: 600 }],
  ['ispeed 134.5 ospeed EXTA', { ispeed: 134, ospeed: 19200 }],
  ['erase =', { erase: '=' }],
  ['erase = -echo', { erase: '=', echo: false }],
  ['erase = kill =', { erase: '=', kill: '=' }],
  ['erase = 9600', { erase: '=', speed: 9600 }],
  ['erase = \\\n -echo', { erase: '=', echo: false }],
  ["erase ; kill ' eof 'x' eol &", { erase: ';', kill: "'", eof: 'x', eol: '&' }],
  ['erase \\ kill \\\n-echo', { erase: '\\', kill: '\\', echo: false }],
  ['intr "^\\" erase "Q" kill \'^\\\\\'', { intr: '^\\', erase: 'Q', kill: '^\\' }],
  ['intr ^\\; stty erase ^\\\n-echo', { intr: '^\\', erase: '^\\', echo: false }],
])('%j is read as meant', (stty, settings) => {
  expect(base.with({ stty })).toEqual(base.with(settings));
});

for (const script of [
  'stty -drain -echo drain line 0',
  'stty 300; stty ispeed extb ospeed extb',
  `stty susp '' intr ""`,
  "stty erase \\^H kill \\; eof \\\\ eol \\' intr \\^\\?",
  `stty erase ^'H' kill "\\"" eof "\\\\" eol '\t' intr \\  quit ' '`,
  'stty -echo\nstty -isig;stty -icanon&&stty -ixon &&\n  /bin/stty -opost;',
  'stty erase = ; stty kill =; stty eof = && stty eol = -echo; stty intr =',
  'stty erase \\\n ^H min \\\n 010 -echo\\\n -isig',
  "# the user's keys\nstty erase '#' # as on paper",
]) {
  withGnu(`${JSON.stringify(script)} does what it does in a shell`, () => {
    using terminal = pty();
    expect(run(terminal.slave, script).stderr).toBe('');
    expect(base.with({ stty: script }).diff(tcgetattr(terminal.slave))).toEqual([]);
  });
}

test.each([
  ['line 1', 'line discipline cannot be set'],
  ['speed 9600 baud; line = 2;', 'line discipline cannot be set'],
  ['#5 disc; speed 9600 baud;', 'line discipline cannot be set'],
  ['line', "'line' needs a value"],
  ['erase = ; kill = ^U;', "'erase = ;' is ambiguous"],
  ['erase = 110', "'erase = 110' is ambiguous"],
  ['erase = 300;', 'from 0 to 255'],
  ['min = ;', "'min' needs a value"],
  ['stty erase ; stty echo', "'erase' needs a value"],
  ['stty -echo; echo', "not stty: 'echo'"],
  ['-echo && echo', "not stty: 'echo'"],
  ['stty rows 24; stty columns 80;', 'tcsetwinsize'],
  ['stty -F /dev/ttyS0 raw', 'picks a terminal'],
  ['stty raw </dev/tty', 'picks a terminal'],
  ['# stty -echo', "Unknown stty word '#'"],
  ['ospeed fast', "ospeed must be a whole number. Received 'fast'"],
])('%j is refused', (stty, message) => {
  expect(thrown(() => base.with({ stty }))).toMatchObject({
    code: expect.stringMatching(/^ERR_/),
    message: expect.stringContaining(message),
  });
});

test('any mix of syntax is applied or gets a coded error', () => {
  const unit = fc.constantFrom(
    ...' \n\t=;&\\\'"#^8',
    ' ',
    '&&',
    'M-',
    'erase',
    'min',
    'stty',
    'echo',
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 12 }), (stty) => {
      try {
        base.with({ stty });
      } catch (error) {
        expect(error.code).toMatch(/^ERR_/);
      }
    }),
    { seed, numRuns: 300 },
  );
});
