// Guards among themselves, beside Node's raw mode, and in workers.
import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { closeSync, readSync, constants as fs, openSync } from 'node:fs';
import { configure, constants, tcgetattr, tcsetattr } from '../../lib';
import { defaults, linux, program, pty, ready, start, testIf, thrown } from '../helpers';

const base = defaults();

test('restore() and using each undo a guard, once', () => {
  using terminal = pty();
  const guard = configure(terminal.slave, { mode: 'raw', speed: 9600 });
  expect(tcgetattr(terminal.slave)).toEqual(base.with({ mode: 'raw', speed: 9600 }));
  guard.restore();
  {
    using inner = configure(terminal.master, { mode: 'raw' });
    guard.restore();
    expect([inner, tcgetattr(terminal.slave).flag('echo')]).toEqual([inner, false]);
  }
  expect(tcgetattr(terminal.slave)).toEqual(base);
});

test('guards end in any order, and those that are left stay in force', () => {
  const settings = fc.record(
    {
      echo: fc.boolean(),
      icanon: fc.boolean(),
      intr: fc.constantFrom('^C', '^X', null),
      speed: fc.constantFrom(300, 9600),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(settings, fc.nat(5)), { maxLength: 16 }), (steps) => {
      using terminal = pty();
      const live = [];
      for (const step of [...steps, ...steps.map(() => 0)]) {
        if (typeof step === 'number') live.splice(step, 1)[0]?.guard.restore();
        else live.push({ step, guard: configure(terminal.slave, step) });
        expect(tcgetattr(terminal.slave)).toEqual(
          live.reduce((state, { step }) => state.with(step), base),
        );
      }
    }),
    { numRuns: 100 },
  );
});

test('only what the guard changed is restored', () => {
  using terminal = pty();
  const guard = configure(terminal.slave, { echo: false, icanon: true });
  tcsetattr(
    terminal.slave,
    constants.TCSANOW,
    tcgetattr(terminal.slave).with({ erase: '#', icanon: false }),
  );
  guard.restore();
  expect(tcgetattr(terminal.slave)).toEqual(base.with({ erase: '#', icanon: false }));
});

test('a guard outlives its descriptor, and leaves the next owner of the number alone', () => {
  using terminal = pty();
  using other = pty({ settings: { echo: false } });
  const fd = openSync(terminal.path, fs.O_RDONLY | fs.O_NOCTTY);
  const guard = configure(fd, { echo: false }, { enter: '<', leave: '>' });
  closeSync(fd);
  const reused = openSync(other.path, fs.O_RDWR | fs.O_NOCTTY);
  guard.restore();
  closeSync(reused);
  expect([tcgetattr(terminal.slave).flag('echo'), tcgetattr(other.slave).flag('echo')]).toEqual([
    true,
    false,
  ]);
  const written = Buffer.alloc(2);
  for (let at = 0; at < 2;) at += readSync(terminal.master, written, at, 2 - at, null);
  expect(String(written)).toBe('<>');
});

test.each([
  [{ echo: false, ecko: true }, {}, "Did you mean 'echo'?"],
  [{ echo: false }, { exit: '' }, "Unknown option 'exit'"],
  [{ echo: false }, { onResume: 'draw' }, 'onResume must be a function'],
  [{ echo: false }, { flush: 1 }, 'flush must be true or false'],
  [{ echo: false }, { leave: 5 }, 'leave must be a string'],
  [{ echo: false }, { enter: 'é'.repeat(2049) }, 'at most 4096 bytes. Received 4098'],
])('bad arguments change nothing (%#)', (settings, options, message) => {
  using terminal = pty();
  expect(() => configure(terminal.slave, settings, options)).toThrow(message);
  expect(tcgetattr(terminal.slave)).toEqual(base);
});

testIf(linux, "it is about Linux's ptys")('configure is all or nothing', () => {
  using terminal = pty();
  expect(thrown(() => configure(terminal.slave, { echo: false, csize: 7 }))).toMatchObject({
    code: 'ERR_TTYSIG_NOT_APPLIED',
    parts: ['csize'],
  });
  expect(tcgetattr(terminal.slave)).toEqual(base);
});

describe('beside setRawMode', () => {
  const STEPS = {
    raw: 'process.stdin.setRawMode(true);',
    cook: 'process.stdin.setRawMode(false);',
    guard: `guard = configure(0, { echo: false, isig: true, intr: '^X' });`,
    restore: 'guard.restore();',
  };
  const run = (order) =>
    ready(
      `${order
        .split(' ')
        .map((step) => STEPS[step])
        .join('')} say('ready'); stay();`,
    );

  test.each([
    'raw guard restore cook',
    'raw guard cook restore',
    'guard raw cook restore',
    'guard raw restore cook',
  ])('%s ends as it began', async (order) => {
    await using job = await run(order);
    await expect(job).toHaveRestoredTerminal();
  });

  test.each(['raw guard restore', 'guard raw restore'])('%s leaves raw mode on', async (order) => {
    await using plain = await run('raw');
    await using job = await run(order);
    expect(job.termios()).toEqual(plain.termios());
  });

  test.each(['raw guard', 'guard raw'])(
    'after %s, a stop and a death undo raw mode too',
    async (order) => {
      await using job = await run(order);
      const own = job.termios();
      job.kill('SIGTSTP');
      await job.waitForStop();
      await expect(job).toHaveRestoredTerminal();
      await job.fg();
      await job.waitForSettings(own.toJSON());
      job.kill('SIGHUP');
      await job.waitForExit();
      await expect(job).toHaveRestoredTerminal();
    },
  );

  test('a guard does not create process.stdin, so blocking reads go on working', async () => {
    await using job = await ready(`
      configure(0, { mode: 'raw' }); configure(0, { echo: false }).restore(); say('ready');
      say('read ' + require('node:fs').readSync(0, Buffer.alloc(9)));`);
    await job.write('a');
    await job.waitForOutput('read 1');
  });
});

describe('in a worker', () => {
  const inWorker = (then) => `
    const worker = new (require('node:worker_threads').Worker)(
      'require("ttysig").configure(0, { mode: "cbreak" }); require("node:worker_threads").parentPort.postMessage(0); for (;;);', { eval: true });
    worker.on('message', () => { ${then}; say('ready'); });
    stay();`;

  test('a guard covers a stop and a death', async () => {
    await using job = await ready(inWorker(''));
    await job.press('^Z');
    await job.waitForStop();
    await expect(job).toHaveRestoredTerminal();
    await job.fg();
    await job.waitForSettings({ mode: 'cbreak' });
    await job.press('^\\');
    await expect(job).toExitWith({ signal: 'SIGQUIT' });
    await expect(job).toHaveRestoredTerminal();
  });

  test('a guard ends with its worker, also if no other thread has loaded the addon', async () => {
    await using job = await start(process.execPath, [
      '-e',
      `
      const say = console.log, stay = () => setInterval(() => {}, 1e6);
      ${inWorker(`process.once('SIGUSR2', () => worker.terminate().then(() => process.once('SIGUSR2', () => process.exit(5)) && say('gone')))`)}`,
    ]);
    await job.waitForOutput('ready');
    await expect(job).toHaveSettings({ echo: false });
    job.kill('SIGUSR2');
    await job.waitForOutput('gone');
    await expect(job).toHaveRestoredTerminal();
    job.kill('SIGUSR2');
    await expect(job).toExitWith({ code: 5 });
  });

  testIf(linux, 'it reads /proc')(
    'a guard notices a listener that the main thread removed',
    async () => {
      const caughtAgain = `!(parseInt(/SigCgt.*(.)/.exec(require('node:fs').readFileSync('/proc/self/status', 'utf8'))[1], 16) & 1)`;
      await using job = await ready(
        inWorker(`process.on('SIGHUP', say).off('SIGHUP', say); while (${caughtAgain})`),
      );
      job.kill('SIGHUP');
      await expect(job).toExitWith({ signal: 'SIGHUP' });
      await expect(job).toHaveRestoredTerminal();
    },
  );
});

test('a guard is active until it is restored', () => {
  using terminal = pty();
  const guard = configure(terminal.slave, {});
  expect(guard.active).toBe(true);
  guard.restore();
  expect(guard.active).toBe(false);
});

describe('an unread report of the mouse', () => {
  const MOUSE = `enter: '\\x1b[?1000h', leave: '\\x1b[?1000l'`;
  const PROTECTED = 'protect(); process.stdin.setRawMode(true);';

  // The shell stands for the next reader, and the program never reads.
  async function nextLine(setup, ending) {
    const code = program(
      `${setup}; process.on('SIGUSR2', () => { ${ending} }); say('ready ' + process.pid + '.'); stay();`,
    );
    await using job = await start('sh', [
      '-c',
      '"$0" -e "$1"; echo next; read line; echo "line $line."',
      process.execPath,
      code,
    ]);
    const pid = Number((await job.waitForOutput(/ready (\d+)\./))[1]);
    await job.write('\x1b[<0;1;1M');
    expect(pid).toBeGreaterThan(1);
    process.kill(pid, 'SIGUSR2');
    await job.waitForOutput('next');
    await job.write('ls\n');
    return (await job.waitForOutput(/line (.*)\./))[1];
  }

  describe.each([
    ['SIGTERM', `process.kill(process.pid, 'SIGTERM')`],
    ['an exit', 'process.exit()'],
  ])('at %s', (_, ending) => {
    test.each([
      [
        'is dropped with flush',
        `configure(0, { mode: 'cbreak' }, { ${MOUSE}, flush: true })`,
        true,
      ],
      ['is kept without', `configure(0, { mode: 'cbreak' }, { ${MOUSE} })`, false],
      ['is dropped by protect()', `${PROTECTED} write('\\x1b[?1000h')`, true],
      ['is dropped by protect() for focus reports', `${PROTECTED} write('\\x1b[?1004h')`, true],
      [
        'is taken by protect() for typing if no reports are on',
        `${PROTECTED} write('\\x1b[?25l')`,
        false,
      ],
    ])('%s', async (_, setup, dropped) => {
      expect(await nextLine(setup, ending)).toBe(dropped ? 'ls' : '\x1b[<0;1;1Mls');
    });
  });

  test.each([
    ['restore()', 'guard.restore()'],
    ['a loan', `lendTerminal(() => process.kill(process.pid, 'SIGKILL'))`],
  ])('is dropped with flush at %s', async (_, ending) => {
    const setup = `const guard = configure(0, { mode: 'cbreak' }, { ${MOUSE}, flush: true })`;
    expect(await nextLine(setup, `${ending}; process.exit()`)).toBe('ls');
  });
});
