import { expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { execFileSync, spawnSync } from 'node:child_process';
import { constants, tcgetattr, tcsetattr } from '../../lib';
import { defaults, pty, compileC, simulated, testIf } from '../helpers';
import { volume } from '../speed';

const base = defaults();
const gnu = /GNU coreutils/.test(spawnSync('stty', ['--version'], { encoding: 'utf8' }).stdout);

const stty = (fd, ...words) =>
  spawnSync('stty', words, { stdio: [fd, 'pipe', 'pipe'], encoding: 'utf8' });
const apply = (fd, text) => tcsetattr(fd, constants.TCSANOW, tcgetattr(fd).with({ stty: text }));

const either = (words) => words.split(/\s+/).flatMap((word) => [word, `-${word}`]);
const POSIX_WORDS = [
  ...either(`hupcl cstopb clocal parodd ignbrk brkint ignpar parmrk inpck istrip inlcr igncr icrnl ixon ixoff ixany imaxbel
    opost ocrnl onlcr onocr onlret isig icanon iexten echo echoe echok echonl noflsh tostop echoprt echoctl echoke`),
  'cs8',
];
const GNU_WORDS = [
  ...either(
    'hup crtscts cmspar tandem iuclc iutf8 olcuc ofill ofdel xcase flusho extproc crterase prterase ctlecho crtkill raw cooked cbreak nl decctlq tabs lcase LCASE',
  ),
  ...'sane ek crt dec pass8 litout -parity -evenp -oddp nl0 nl1 cr0 cr1 cr2 cr3 tab0 tab1 tab2 tab3 bs0 bs1 vt0 vt1 ff0 ff1 exta extb 134.5'.split(
    ' ',
  ),
];
const CHARS = [
  'intr',
  'quit',
  'erase',
  'kill',
  'eof',
  'eol',
  'eol2',
  'start',
  'stop',
  'susp',
  'werase',
  'lnext',
  'discard',
];

const phrase = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.constantFrom(...POSIX_WORDS, ...(gnu ? GNU_WORDS : [])).map((word) => [word]),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(
      fc.constantFrom(...CHARS, ...(gnu ? ['rprnt', 'swtch'] : [])),
      fc.constantFrom(
        '^X',
        '^a',
        '^?',
        '^\\',
        '^-',
        'undef',
        '#',
        'Q',
        'q',
        '7',
        ...(gnu ? ['0x1f', '0177', '200'] : []),
      ),
    ),
  },
  fc.tuple(fc.constantFrom('min', 'time'), fc.nat(gnu ? 255 : 9).map(String)),
  fc.tuple(fc.constantFrom('300', '9600', '38400', '115200')),
);
const wordList = fc
  .array(phrase, { minLength: 1, maxLength: 25, size: 'max' })
  .map((phrases) => phrases.flat());

test("random word lists leave a pty as the system's stty does, and saved states cross both ways", () => {
  fc.assert(
    fc.property(wordList, (words) => {
      using theirs = pty();
      using ours = pty();
      stty(theirs.slave, ...words);
      apply(ours.slave, words.join(' '));
      const saved = stty(theirs.slave, '-g').stdout;
      expect(tcgetattr(ours.slave).diff(tcgetattr(theirs.slave))).toEqual([]);
      expect(`${tcgetattr(ours.slave).save()}\n`).toBe(saved);

      using toThem = pty();
      stty(toThem.slave, tcgetattr(ours.slave).save());
      expect(tcgetattr(toThem.slave)).toEqual(tcgetattr(ours.slave));
      using toUs = pty();
      apply(toUs.slave, saved);
      expect(tcgetattr(toUs.slave)).toEqual(tcgetattr(theirs.slave));
    }),
    { numRuns: volume(15, 100) },
  );
});

testIf(gnu, 'this stty is not GNU')(
  'each word means what it means to stty, whether all flags were on or off',
  () => {
    const flags = Object.entries(base.toJSON()).filter(
      ([name, value]) => typeof value === 'boolean' && !['cread', 'parenb'].includes(name),
    );
    for (const on of [true, false]) {
      const settings = {
        ...Object.fromEntries(flags.map(([name]) => [name, on])),
        ...Object.fromEntries(CHARS.map((name) => [name, 'x'])),
        crdly: 2,
        tabdly: 1,
        min: 9,
        time: 9,
      };
      const cases = [...POSIX_WORDS, ...GNU_WORDS].map((word) => {
        const terminal = pty({ settings });
        return { word, terminal, ours: tcgetattr(terminal.slave).with({ stty: word }) };
      });
      try {
        // One shell starts them all, since a fork of the test's process is slow.
        const script = cases.map(({ word, terminal }) => `stty -F ${terminal.path} ${word}`);
        spawnSync('sh', ['-c', script.join('\n')]);
        for (const { word, terminal, ours } of cases)
          expect([word, ours.diff(tcgetattr(terminal.slave))]).toEqual([word, []]);
      } finally {
        for (const { terminal } of cases) terminal[Symbol.dispose]();
      }
    }
  },
);

test.each([
  ['evenp', { parenb: true, parodd: false, csize: 7 }],
  ['oddp', { parenb: true, parodd: true, csize: 7 }],
  ['-pass8', { parenb: true, istrip: true, csize: 7 }],
  ['-litout', { parenb: true, istrip: true, opost: true, csize: 7 }],
  ['ispeed 300 ospeed 1200', { ispeed: 300, ospeed: 1200 }],
])('%s, which a pty cannot show', (stty, expected) => {
  expect(
    base
      .with({ parodd: stty === 'evenp', opost: false })
      .with({ stty })
      .toJSON(),
  ).toMatchObject(expected);
});

testIf(gnu && !simulated, "the BSDs' cfmakeraw changes more")("mode 'raw' is cfmakeraw", () => {
  using terminal = pty({
    settings: { stty: 'ignbrk brkint parmrk istrip inlcr igncr echonl ixoff imaxbel min 9 time 9' },
  });
  const input =
    '#include <termios.h>\nint main(void) { struct termios t; tcgetattr(0, &t); cfmakeraw(&t); return tcsetattr(0, TCSANOW, &t); }';
  using compiled = compileC(input);
  const ours = tcgetattr(terminal.slave).with({ mode: 'raw' });
  execFileSync(compiled.path, { stdio: [terminal.slave] });
  expect(ours).toEqual(tcgetattr(terminal.slave));
});

test.each([
  '\ufeff-echo intr ^X quit ^\\ erase Q\r\n',
  '  -echo\n\tintr   ^X\r\nerase\u00a0Q ',
  '-ECHO INTR ^X ERASE Q',
  'stty -echo intr \'^X\' \\\n  quit ^\\\\ erase "Q"',
  '\u2013echo intr ‘^X’ erase\u200b Q',
])('pasted text is understood: %j', (stty) => {
  expect(base.with({ stty })).toEqual(base.with({ echo: false, intr: '^X', erase: 'Q' }));
});

test('a saved state may be pasted in upper case, and followed by words', () => {
  const raw = base.with({ mode: 'raw' });
  expect(base.with({ stty: `\ufeff ${raw.save().toUpperCase()}\r\necho` })).toEqual(
    raw.with({ echo: true }),
  );
});

test('any text is applied or gets a coded error, quickly', () => {
  const junk = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(
      '-',
      '--',
      'min',
      'intr',
      "'",
      '5:',
      'gfmt1',
      '__proto__',
      '9'.repeat(30),
      "'x ".repeat(5000),
    ),
  );
  fc.assert(
    fc.property(
      fc.array(
        fc.oneof(
          junk,
          phrase.map((words) => words.join(' ')),
        ),
      ),
      (words) => {
        try {
          return base.with({ stty: words.join(' ') }).c_cc.length === constants.NCCS;
        } catch (error) {
          return (
            /^ERR_/.test(error.code) &&
            error.message.length < 2000 &&
            !/[\0-\x1f]/.test(error.message)
          );
        }
      },
    ),
  );
});
