// Ends that come past our handlers, or too early for them, or not at all.
import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import {
  allStopped,
  compileC,
  expectClean,
  modesOn,
  node,
  program,
  ready,
  screenText,
  simulated,
  start,
  testIf,
} from '../helpers';

const ALT = `configure(0, { mode: 'cbreak' }, { enter: '\\x1b[?1049h', leave: '\\x1b[?1049l' });`;
const WAIT = `say('ready'); stay();`;

testIf(['linux', 'freebsd', 'netbsd'].includes(process.platform), 'it needs quick_exit')(
  "quick_exit, which is Bun's way out, gives the terminal back",
  async () => {
    using library = compileC(
      '#include <stdlib.h>\n__attribute__((constructor)) void leave(void) { quick_exit(5); }',
      ['-shared', '-fPIC'],
    );
    await using job = await node(`${ALT} process.dlopen({ exports: {} }, '${library.path}')`);
    await expect(job).toExitWith({ code: 5 });
    await expectClean(job);
  },
);

describe.each([
  ['a guard', ALT],
  ['a guard without opost', ALT.replace('cbreak', 'raw')],
  ['protect()', `protect(); process.stdin.setRawMode(true); write('\\x1b[?1049h\\x1b[8m');`],
])('under %s, the screen shows', (_, setup) => {
  const ERROR = `new Error('read' + 'able')`;

  test.each([
    ['a throw', `throw ${ERROR}`, 1],
    ['a throw in a callback', `setImmediate(() => { throw ${ERROR} })`, 1],
    ['a rejection', `Promise.reject(${ERROR})`, 1],
    [
      "a throw in an 'exit' listener",
      `process.on('exit', () => { throw ${ERROR} }); process.exit(1)`,
      1,
    ],
    [
      "a throw in an 'uncaughtException' listener",
      `process.on('uncaughtException', () => { throw ${ERROR} }); throw 0`,
      7,
    ],
    [
      'a throw that signal-exit follows with a leave of its own',
      `require('signal-exit').onExit(() => void write('\\x1b[?1049l')); throw ${ERROR}`,
      1,
    ],
  ])('%s', async (_, code, status) => {
    await using job = await node(`${setup} ${code}`, { columns: 200, rows: 50 });
    await expect(job).toExitWith({ code: status });
    expect(await screenText(job)).toMatch(/^Error: readable\n {4}at /m);
    await expectClean(job);
  });
});

test.each([
  [
    'an error that a listener handles',
    `process.on('uncaughtException', () => setImmediate(say, 'ready')); stay(); throw 0`,
  ],
  [
    "an 'exit' event that the program emits itself",
    `process.emit('exit', 0); stay(); setImmediate(say, 'ready')`,
  ],
  [
    "a worker's error",
    `new (require('worker_threads').Worker)('require("ttysig").configure(0, {}); throw 0', { eval: true }).on('error', () => {}).on('exit', () => say('ready')); stay()`,
  ],
])('%s leaves the guard in force', async (_, code) => {
  await using job = await ready(ALT + code);
  expect([job.termios().flag('echo'), await modesOn(job)]).toEqual([false, ['alternateScreen']]);
});

describe('process.execve', () => {
  const test = testIf('execve' in process, 'this Node has no process.execve');

  for (const [name, before, call] of [
    ['gives the terminal back first', '', 'process.execve'],
    ['does so through a reference from before the guard', 'const { execve } = process;', 'execve'],
  ]) {
    test(name, async () => {
      await using job = await ready(
        `${before} ${ALT} process.stdin.setRawMode(true); ${call}('/bin/sh', ['sh', '-c', 'echo ready; read a']);`,
      );
      await expectClean(job);
    });
  }

  test('leaves the guard in force if it refuses its arguments', async () => {
    await using job = await ready(`${ALT} try { process.execve(1) } catch { ${WAIT} }`);
    expect([job.termios().flag('echo'), await modesOn(job)]).toEqual([false, ['alternateScreen']]);
  });

  test('takes the terminal again if the call fails, or aborts with it given back', async () => {
    await using job = await node(
      `${ALT} try { process.execve('/nothing', []) } catch { say('echo ' + tcgetattr(0).flag('echo')) }`,
    );
    const { signal } = await job.waitForExit();
    expect(job.output).toMatch(signal === 'SIGABRT' ? /1049l[^]*ENOENT/ : /1049l.*1049hecho false/);
    await expectClean(job);
  });
});

test('a SIGKILL that the program sends itself finds the terminal given back', async () => {
  await using job = await node(`${ALT} process.kill(process.pid, 'SIGKILL');`);
  await expect(job).toExitWith({ signal: 'SIGKILL' });
  await expectClean(job);
});

test.each(['process.pid', '0'])(
  'so does a SIGSTOP to %s, and fg takes it again',
  async (target) => {
    await using job = await node(`${ALT} process.kill(${target}, 'SIGSTOP'); ${WAIT}`);
    await allStopped(job);
    await expectClean(job);
    await job.fg();
    await job.waitForOutput('ready');
    expect([job.termios().flag('echo'), await modesOn(job)]).toEqual([false, ['alternateScreen']]);
  },
);

describe('^C writes `leave` after Node has put its own handler back', () => {
  const BREAK = '{ breakOnSigint: true }';

  test.each([
    ['runInThisContext', `${ALT} vm.runInThisContext('1', ${BREAK});`],
    ['runInNewContext', `${ALT} vm.runInNewContext('1', {}, ${BREAK});`],
    [
      'a script that throws',
      `${ALT} try { new vm.Script('throw 1').runInThisContext(${BREAK}) } catch {}`,
    ],
    [
      'a module',
      `${ALT} const one = new vm.SourceTextModule('1'); await one.link(() => {}); await one.evaluate(${BREAK});`,
    ],
    [
      'a script that makes the guard',
      `vm.runInThisContext(${JSON.stringify(ALT)}, ${BREAK}); await 0;`,
    ],
    [
      'a line of the REPL',
      `${ALT} const input = new (require('stream').PassThrough)();
      require('repl').start({ input, output: new (require('stream').PassThrough)(), breakEvalOnSigint: true, terminal: false });
      await new Promise((resolve) => { process.done = resolve; input.write('setImmediate(process.done)\\n'); });`,
    ],
  ])('%s', async (_, code) => {
    const env = { ...process.env, NODE_OPTIONS: '--experimental-vm-modules --no-warnings' };
    await using job = await ready(
      `(async (vm) => { ${code} say('ready'); for (;;); })(require('vm'));`,
      { env },
    );
    await job.press('^C');
    await expect(job).toExitWith({ signal: 'SIGINT' });
    await expectClean(job);
  });
});

describe('as process 1', () => {
  const UNSHARE = ['--user', '--map-root-user', '--pid', '--fork', '--kill-child'];
  const test = testIf(
    !simulated && spawnSync('unshare', [...UNSHARE, 'true']).status === 0,
    "it needs a pid namespace, and Linux's branches",
  );
  const asInit = (code) =>
    start('sh', [
      '-c',
      'trap : INT QUIT; "$@"',
      'sh',
      'unshare',
      ...UNSHARE,
      process.execPath,
      '-e',
      program(code),
    ]);
  const PROTECTED = `protect({ keys: ['intr'] }); process.stdin.setRawMode(true); write('\\x1b[?1049h');`;

  for (const [name, setup] of Object.entries({ 'a guard': ALT, 'protect()': PROTECTED })) {
    test(`${name} stays in force over signals that cannot end it, until the exit`, async () => {
      await using job = await asInit(`${setup} onKey((key) => {
        if (key === 'q') process.exit(4);
        for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGABRT', 'SIGSEGV']) process.kill(process.pid, signal);
        console.log('pid ' + process.pid);
      }); say('ready');`);
      await job.waitForOutput('ready');
      const own = job.termios();
      for (let round = 0; round < 2; round++) {
        expect(await job.press('^C')).toEqual(['SIGINT']);
        await job.write('a');
        await job.waitForOutput('pid 1\r');
      }
      expect([job.termios(), job.output.match(/1049./g)]).toEqual([own, ['1049h']]);
      await job.write('q');
      await expect(job).toExitWith({ code: 4 });
      await expectClean(job);
    });
  }

  test('an abort does end it, and restores', async () => {
    await using job = await asInit(`${ALT} process.abort();`);
    expect((await job.waitForExit()).code).toBeGreaterThan(128);
    await expectClean(job);
  });
});
