// Whatever is assigned, through whichever call, reaches the kernel or is refused by name. The witness is stty.
import { expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { execFileSync, spawnSync } from 'node:child_process';
import { configure, constants, tcgetattr, tcsetattr, VDSUSP } from '../../lib';
import { CHAR_NAMES, FLAG_NAMES, VALUE_NAMES } from '../../lib/termios/names';
import { defaults, linux, pty, simulated, start, testIf, thrown } from '../helpers';
import { volume } from '../speed';

const { CBAUD, NCCS, TCSANOW } = constants;
const gnu = /GNU coreutils/.test(spawnSync('stty', ['--version'], { encoding: 'utf8' }).stdout);
const witnessed = testIf(linux && gnu && !simulated, "it reads the reports of Linux's GNU stty");
const base = defaults();

/** What stty reports of each terminal. One shell starts them all, since a fork of the test's process is slow. */
function reports(paths, option) {
  const script = `for path; do stty ${option} -F "$path"; echo ==; done`;
  const env = { ...process.env, LC_ALL: 'C' };
  const text = execFileSync('sh', ['-c', script, 'sh', ...paths], { encoding: 'utf8', env });
  return text.split('\n==\n').slice(0, -1);
}

/** The fields in the text of `stty -g`, with the speeds that its codes stand for. */
function fieldsIn(saved) {
  const [c_iflag, c_oflag, cflag, c_lflag, ...c_cc] = saved
    .split(':')
    .map((hex) => parseInt(hex, 16));
  const rate = (code) => RATES.find((one) => constants[`B${one}`] === code);
  const [ispeed, ospeed] = [rate((cflag >> 16) & CBAUD || cflag & CBAUD), rate(cflag & CBAUD)];
  return { c_iflag, c_oflag, c_cflag: withoutCodes(cflag), c_lflag, c_cc, ispeed, ospeed };
}

const RATES = Object.keys(constants).flatMap((name) =>
  /^B[1-9]/.test(name) ? +name.slice(1) : [],
);
const withoutCodes = (cflag) => (cflag & ~(CBAUD | (CBAUD << 16))) >>> 0;

/** Each way to have a new terminal take settings. All that has to be disposed of passes through `made`. */
const CALLS = {
  tcsetattr(settings, made) {
    const { slave } = made(pty());
    tcsetattr(slave, TCSANOW, settings.c_cc ? settings : base.with(settings));
  },
  configure: (settings, made) => made(configure(made(pty()).slave, settings)),
  openpty: (settings, made) => made(pty({ settings })),
  with: (settings, made) => CALLS.configure(base.with(settings), made),
  save: (settings, made) => CALLS.openpty({ stty: base.with(settings).save() }, made),
};
const BY_NAME = {
  toJSON: (settings, made) =>
    CALLS.configure(JSON.parse(JSON.stringify(base.with(settings))), made),
};
const JOBS = {
  spawnJob: async (settings, made) => made(await start('sleep', ['600'], { settings })),
  'job.configure': async (settings, made) =>
    made(await start('sleep', ['600'])).configure(settings),
};

/** Makes each case's call. Gives the error or what stty sees, and checks that an error has changed nothing. */
async function outcomes(cases, calls) {
  // So that few ptys are open at once.
  if (cases.length > 100)
    return [
      ...(await outcomes(cases.slice(0, 100), calls)),
      ...(await outcomes(cases.slice(100), calls)),
    ];
  const things = [];
  const results = [];
  try {
    using untouched = pty();
    for (const { call, settings } of cases) {
      const result = { path: untouched.path };
      const made = (thing) => {
        things.push(thing);
        result.path = thing.path ?? thing.ttyPath ?? result.path;
        return thing;
      };
      await (async () => calls[call](settings, made))().catch((error) => (result.error = error));
      results.push(result);
    }
    const [fresh, ...saved] = reports([untouched.path, ...results.map(({ path }) => path)], '-g');
    const named = cases[0].settings.c_cc
      ? []
      : reports(
          results.map(({ path }) => path),
          '-a',
        );
    return results.map(({ error }, index) => {
      if (error) expect([error.message, saved[index]]).toEqual([error.message, fresh]);
      return { ...cases[index], error, fields: fieldsIn(saved[index]), report: named[index] };
    });
  } finally {
    for (const thing of things.reverse())
      await (thing[Symbol.asyncDispose] ?? thing[Symbol.dispose]).call(thing);
  }
}

/** `count` cases from each arbitrary, which take the calls in turn. */
const casesOf = (arbitraries, calls, count) =>
  arbitraries
    .flatMap((arbitrary, index) =>
      fc.sample(arbitrary, { numRuns: count, seed: fc.readConfigureGlobal().seed + index }),
    )
    .map((one, index) => ({ ...one, call: Object.keys(calls)[index % Object.keys(calls).length] }));

const CHOICES = {
  csize: [5, 6, 7, 8],
  nldly: [0, 1],
  crdly: [0, 1, 2, 3],
  tabdly: [0, 1, 2, 3],
  bsdly: [0, 1],
  vtdly: [0, 1],
  ffdly: [0, 1],
};
const NOTATIONS = [
  ['^X', '^X'],
  ['ctrl+a', '^A'],
  [0x82, 'M-^B'],
  ['7', '7'],
  ['0x7e', '~'],
  [null, '<undef>'],
];
const LACKING =
  /^(erase2|dsusp|status|c[a-z]+_[io]flow|cdtrcts|mdmbuf|cno_rtsdtr|oxtabs|onoeot|altwerase|nokerninfo)$/;
/** A pty has 8 bits, no parity, and its receiver on: Linux's pty_set_termios. */
const ptyRefuses = ({ csize = 8, parenb = false, cread = true }) => csize !== 8 || parenb || !cread;

/** A right value of a key, and a check of what stty then reports. */
function rightValue(name) {
  const word =
    (text) =>
    ({ report }) =>
      report.split(/\s+/).includes(text);
  const entry =
    (text) =>
    ({ report }) =>
      new RegExp(`\\b${name} = (\\S+);`).exec(report)?.[1] === text;
  const pairs = (list) => fc.constantFrom(...list).map(([value, shows]) => ({ value, shows }));
  if (LACKING.test(name)) return pairs([[CHAR_NAMES.includes(name) ? null : false, () => true]]);
  // The one flag that stty -a leaves out.
  if (name === 'pendin') return pairs([[true, ({ fields }) => fields.c_lflag & constants.PENDIN]]);
  if (FLAG_NAMES.includes(name)) {
    const on = !base.flag(name);
    return pairs([[on, word(on ? name : `-${name}`)]]);
  }
  if (CHAR_NAMES.includes(name))
    return pairs(NOTATIONS.map(([value, text]) => [value, entry(text)]));
  if (name in CHOICES)
    return pairs(CHOICES[name].map((value) => [value, word(name.replace(/dly|ize/, '') + value)]));
  if (name === 'min' || name === 'time')
    return fc.nat(255).map((value) => ({ value, shows: entry(String(value)) }));
  const keys = name === 'speed' ? ['ispeed', 'ospeed'] : [name];
  return pairs(
    RATES.map((rate) => [rate, ({ fields }) => keys.every((key) => fields[key] === rate)]),
  );
}

function wrongValue(name) {
  const own = LACKING.test(name)
    ? [CHAR_NAMES.includes(name) ? '^Y' : true]
    : name.endsWith('speed')
      ? [constants.B9600, constants.B115200, '9600', 2 ** 32]
      : FLAG_NAMES.includes(name)
        ? [0, 1, 'false', null, constants.ECHO]
        : [256, constants.TAB3, false, 'é', '^^^'];
  return fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...own) },
    fc.constantFrom(-1, 1.5, NaN, [], 1n),
  );
}

/** Settings in which `name` has a right or a wrong value, beside two other keys. */
function settingsWith(name, wrong) {
  const others = VALUE_NAMES.filter((other) => other !== name && !other.endsWith('speed'));
  const entry = (key) => rightValue(key).map((right) => ({ name: key, ...right }));
  const two = fc.uniqueArray(fc.constantFrom(...others).chain(entry), {
    minLength: 2,
    maxLength: 2,
    selector: (one) => one.name,
  });
  const first = wrong ? wrongValue(name).map((value) => ({ name, value })) : entry(name);
  return fc.tuple(first, two).map(([one, rest]) => ({
    wrong: wrong && name,
    entries: [one, ...rest],
    settings: Object.fromEntries([one, ...rest].map((each) => [each.name, each.value])),
  }));
}

async function checkSettings(names, calls, count) {
  const arbitraries = [false, true].flatMap((wrong) =>
    names.map((name) => settingsWith(name, wrong)),
  );
  for (const outcome of await outcomes(casesOf(arbitraries, calls, count), calls)) {
    const { call, settings, wrong, entries, error } = outcome;
    const refusal = wrong || (ptyRefuses(settings) && '(csize|parenb|cread)');
    const missing = error ? [] : entries.filter(({ shows }) => !shows?.(outcome));
    expect({ call, settings, refused: error?.message, missing }).toEqual({
      call,
      settings,
      refused: refusal ? expect.stringMatching(`\\b${refusal}\\b`) : undefined,
      missing: [],
    });
  }
}

witnessed('every key of Settings', () =>
  checkSettings(VALUE_NAMES, { ...CALLS, ...BY_NAME }, volume(1, 6)),
);

witnessed('each kind of key, for a job', () =>
  checkSettings(['speed', 'intr', 'echo', 'tabdly', 'min'], JOBS, volume(1, 6)),
);

/** Changes to a Termios. Each makes the same change in `meant`, or returns the pattern of its refusal. */
const flip = (field) =>
  fc.nat(31).map((bit) => (termios, meant) => {
    const bits = field === 'c_cflag' ? withoutCodes(1 << bit) : 1 << bit;
    termios[field] ^= bits;
    meant[field] = (meant[field] ^ bits) >>> 0;
    if (field !== 'c_cflag') return undefined;
    if (bits & (constants.CSIZE | constants.PARENB | constants.CREAD)) return 'csize|parenb|cread';
    // ADDRB, for RS-485. Older kernels do not know it, and keep it as any other bit.
    return bits === 1 << 29 ? '^$|c_cflag' : undefined;
  });
const slot = fc
  .tuple(fc.nat(NCCS - 1), fc.integer({ min: 1, max: 255 }))
  .map(([index, byte]) => (termios, meant) => {
    termios.c_cc[index] = meant.c_cc[index] = byte;
    // The kernel's own NCCS is 19, and libc's is 32.
    return index < 19 ? undefined : `c_cc\\[${index}\\]`;
  });
const rate = fc.constantFrom(...RATES.filter((one) => one !== base.ospeed));
const speed = (field) =>
  fc.tuple(rate, fc.boolean()).map(([value, asConstant]) => (termios, meant) => {
    termios[field] = meant[field] = asConstant ? constants[`B${value}`] : value;
    return asConstant ? `${field} .* write ${value},` : undefined;
  });
const code = rate.map((value) => (termios, meant) => {
  termios.c_cflag = withoutCodes(termios.c_cflag) | constants[`B${value}`];
  meant.ispeed = meant.ospeed = value;
});
const stray = fc
  .constantFrom('c_ispeed', 'c_ospeed', 'c_line', 'speed', 'echo', 'lflag', 'mode', 'stty')
  .map((name) => (termios) => {
    termios[name] = 1;
    return `no field '${name}'`;
  });
const junk = fc
  .tuple(
    fc.constantFrom('c_iflag', 'c_oflag', 'c_cflag', 'c_lflag', 'ispeed', 'ospeed'),
    fc.constantFrom(NaN, 1.5, 2 ** 32, '0', null, undefined),
  )
  .map(([name, value]) => (termios) => {
    termios[name] = value;
    return `^${name} must`;
  });

async function checkFields(calls, count) {
  const changes = [
    ...['c_iflag', 'c_oflag', 'c_cflag', 'c_lflag'].map(flip),
    slot,
    speed('ispeed'),
    speed('ospeed'),
    code,
    stray,
    junk,
  ];
  using fresh = pty();
  const [saved] = reports([fresh.path], '-g');
  const made = changes.map((change) =>
    change.map((assign) => {
      const [settings, meant] = [defaults(), fieldsIn(saved)];
      return { settings, meant, refusal: assign(settings, meant) };
    }),
  );
  for (const { call, meant, refusal, error, fields } of await outcomes(
    casesOf(made, calls, count),
    calls,
  )) {
    expect({ call, meant, refused: error?.message ?? '', fields }).toEqual({
      call,
      meant,
      refused: refusal ? expect.stringMatching(refusal) : '',
      fields: error ? fieldsIn(saved) : meant,
    });
  }
}

witnessed('every field of a Termios', () => checkFields(CALLS, volume(10, 100)));

witnessed('every field of a Termios, for a job', () => checkFields(JOBS, volume(1, 6)));

test('a Termios replaces all settings, and is not changed or kept', () => {
  const raw = base.with({ mode: 'raw', intr: '^X', speed: 9600 });
  const copy = base.with({ erase: '#' }).with(raw);
  expect(copy).toEqual(raw);
  expect(copy.c_cc).not.toBe(raw.c_cc);
  using terminal = pty({ settings: { erase: '#' } });
  const guard = configure(terminal.slave, raw);
  expect(tcgetattr(terminal.slave)).toEqual(raw);
  guard.restore();
  expect(tcgetattr(terminal.slave)).toEqual(base.with({ erase: '#' }));
  expect(() => base.with({ ...raw, echo: true })).toThrow("no field 'echo'. Use with()");
});

test('a wait and a matcher take a Termios', async () => {
  const quiet = base.with({ echo: false });
  await using job = await start('sh', ['-c', 'read line; stty -echo; exec sleep 600']);
  await expect(job).not.toHaveSettings(quiet, { timeout: 0 });
  await job.write('\n');
  expect(await job.waitForSettings(quiet)).toEqual(quiet);
  await expect(job).toHaveSettings(quiet);
});

testIf(linux, 'VDSUSP is an index here')('c_cc[VDSUSP] may be disabled, but not set', () => {
  using terminal = pty();
  const termios = tcgetattr(terminal.slave);
  termios.c_cc[VDSUSP] = constants._POSIX_VDISABLE;
  tcsetattr(terminal.slave, TCSANOW, termios);
  termios.c_cc[VDSUSP] = 0x19;
  expect(thrown(() => tcsetattr(terminal.slave, TCSANOW, termios))).toMatchObject({
    code: 'ERR_TTYSIG_UNSUPPORTED',
    message: expect.stringContaining('VDSUSP'),
  });
});

test.each(['VINTR', 'intr', 'VMIN'])('c_cc.%s is refused, since c_cc has no names', (name) => {
  using terminal = pty();
  const termios = tcgetattr(terminal.slave);
  termios.c_cc.note = 'a property that is no setting may stay';
  tcsetattr(terminal.slave, TCSANOW, termios);
  termios.c_cc[name] = 0x18;
  expect(() => tcsetattr(terminal.slave, TCSANOW, termios)).toThrow(`no field 'c_cc.${name}'`);
});

test("c_cc holds bytes, so '^X' there is 0, as the guide warns", () => {
  const termios = defaults();
  termios.c_cc[constants.VINTR] = '^X';
  expect(termios).toEqual(base.with({ intr: 0 }));
});
