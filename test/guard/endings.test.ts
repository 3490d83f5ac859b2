// However a guarded program ends, the terminal is restored and the cause of death is the true one.
import { describe, expect, test } from '@jest/globals';
import { compileC, launchers, linux, node, ready, start, testIf } from '../helpers';

const GUARDED = `configure(0, { mode: 'cbreak', intr: '^X' });`;
const UNGUARDED = `tcsetattr(0, constants.TCSANOW, tcgetattr(0).with({ mode: 'cbreak', intr: '^X' }));`;
const WAIT = `say('ready'); stay();`;
const SPIN = `say('ready'); for (;;);`;
const thenRun = (code) => `onKey(() => { ${code} }); say('ready');`;

const press = (key) => (job) => job.press(key);
const kill = (signal) => (job) => job.kill(signal);
const go = press('g');

const CAME_AND_WENT = (signal) =>
  `const f = () => {}; process.on('${signal}', f).off('${signal}', f);`;
const OUTSIDE = [
  'SIGHUP',
  'SIGALRM',
  'SIGUSR2',
  'SIGXCPU',
  'SIGVTALRM',
  'SIGSYS',
  'SIGILL',
  'SIGFPE',
  'SIGTRAP',
  'SIGABRT',
  ...(linux ? ['SIGBUS', 'SIGPWR', 'SIGIO', 'SIG40'] : []),
];

describe.each([
  ['^\\', WAIT, press('quit'), 'SIGQUIT'],
  ['^\\ with JavaScript stuck', SPIN, press('quit'), 'SIGQUIT'],
  ['process.abort()', thenRun('process.abort()'), go, 'SIGABRT'],
  [
    'process.abort() with signal-exit loaded',
    `require('signal-exit').onExit(() => {}); ${thenRun('process.abort()')}`,
    go,
    'SIGABRT',
  ],
  [
    'heap exhaustion',
    thenRun('for (const all = []; ; ) all.push(new Array(1e5).fill(0))'),
    go,
    'SIGABRT',
  ],
  [
    'SIGTERM after a listener came and went',
    CAME_AND_WENT('SIGTERM') + WAIT,
    kill('SIGTERM'),
    'SIGTERM',
  ],
  [
    '^C after a listener came and went, with JavaScript stuck',
    CAME_AND_WENT('SIGINT') + SPIN,
    press('intr'),
    'SIGINT',
  ],
  [
    'SIGINT raised again from a listener',
    `process.once('SIGINT', () => process.kill(process.pid, 'SIGINT')); ${WAIT}`,
    press('intr'),
    'SIGINT',
  ],
  [
    'SIGINT under signal-exit',
    `require('signal-exit').onExit(() => {}); ${WAIT}`,
    press('intr'),
    'SIGINT',
  ],
  ...OUTSIDE.map((signal) => [signal, WAIT, kill(signal), signal]),
])('%s', (_, code, end, signal) => {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=32' };

  test.each([
    ['restores the terminal under a guard', GUARDED, true],
    ['leaves it broken without one', UNGUARDED, false],
  ])('%s', async (_, setup, restored) => {
    await using job = await ready(setup + code, { env });
    await end(job);
    await expect(job).toExitWith({ signal });
    expect(job.termios().flag('echo')).toBe(restored);
    if (restored) await expect(job).toHaveRestoredTerminal();
  });
});

// NODE_USE_V8_WASM_TRAP_HANDLER in Node's src/node.cc. Node 20 leaves the BSDs out.
const NODE_CATCHES_SEGV = linux || process.platform === 'darwin';

// Node restores its own terminal on these, so the proof is a second one.
describe.each([
  ['a return', thenRun('process.stdin.destroy()'), go, { code: 0 }],
  ['process.exit', thenRun('process.exit(3)'), go, { code: 3 }],
  ['an uncaught throw', thenRun('throw new Error()'), go, { code: 1 }],
  ['^C with JavaScript stuck', SPIN, press('intr'), { signal: 'SIGINT' }],
  ['SIGTERM', WAIT, kill('SIGTERM'), { signal: 'SIGTERM' }],
  ['SIGSEGV', WAIT, kill('SIGSEGV'), { signal: 'SIGSEGV' }],
])('%s', (_, code, end, exit) => {
  test.each([
    [
      'restores both terminals under guards',
      `${GUARDED} configure(other, { echo: false }, { leave: 'left' });`,
      true,
    ],
    [
      'leaves the second broken without',
      `${UNGUARDED} tcsetattr(other, 0, tcgetattr(other).with({ echo: false }));`,
      false,
    ],
  ])('%s', async (_, setup, restored) => {
    await using second = await start('sleep', ['600']);
    await using job = await ready(
      `const other = require('node:fs').openSync('${second.ttyPath}', 'r+'); ${setup} ${code}`,
    );
    expect(second.termios().flag('echo')).toBe(false);
    await end(job);
    await expect(job).toExitWith(exit);
    if (restored || exit.signal !== 'SIGSEGV' || NODE_CATCHES_SEGV)
      await expect(job).toHaveRestoredTerminal();
    expect(second.termios().flag('echo')).toBe(restored);
    if (restored) await second.waitForOutput('left');
  });
});

test.each(['under sh -c', 'under npm run'])(
  '^\\ %s restores the terminal, although the wrapper dies first',
  async (how) => {
    await using job = await ready(GUARDED + WAIT, {}, launchers[how]);
    await job.press('quit');
    await job.waitForExit();
    await expect(job).toHaveRestoredTerminal();
  },
);

test("a program's own listener keeps it alive, with its settings", async () => {
  await using job = await ready(
    `${GUARDED} for (const signal of ['SIGINT', 'SIGTSTP', 'SIGABRT']) process.on(signal, () => say('got ' + signal)); ${WAIT}`,
  );
  for (const signal of ['SIGINT', 'SIGTSTP', 'SIGABRT']) {
    job.kill(signal);
    await job.waitForOutput(`got ${signal}`);
    expect(job.termios().flag('echo')).toBe(false);
  }
});

test('signal-exit still runs its hook, and the program still dies by the signal', async () => {
  await using job = await ready(
    `require('signal-exit').onExit((_, signal) => say('hook ' + signal)); ${GUARDED} ${WAIT}`,
  );
  job.kill('SIGHUP');
  await job.waitForOutput('hook SIGHUP');
  await expect(job).toExitWith({ signal: 'SIGHUP' });
  await expect(job).toHaveRestoredTerminal();
});

test("WebAssembly's bounds checks still throw", async () => {
  // A module with one page of memory, and a function f that loads from the address it is given.
  const wasm =
    '0061736d0100000001060160017f017f030201000503010001070501016600000a0901070020002802000b';
  await using job = await ready(`${GUARDED}
    const { f } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${wasm}', 'hex'))).exports;
    for (let i = 0; i < 3; i++) try { f(1e6); } catch (error) { say(error.message); }
    ${WAIT}`);
  expect(job.output.match(/out of bounds/g)).toHaveLength(3);
  expect(job.termios().flag('echo')).toBe(false);
});

test('a terminal whose output is held does not keep the program from dying', async () => {
  await using job = await ready(
    `configure(0, { echo: false }, { leave: 'x'.repeat(4096) }); ${WAIT}`,
  );
  await job.press('stop');
  job.kill('SIGHUP');
  await expect(job).toExitWith({ signal: 'SIGHUP' });
  await expect(job).toHaveRestoredTerminal();
});

test.each([
  ['as it was under a guard', `configure(2, { echo: false });`, 'false,false'],
  ['set without one', `require('ttysig');`, 'true,false'],
])(
  'after SIGHUP, O_NONBLOCK on a shared pipe and on the terminal is %s',
  async (_, setup, expected) => {
    const victim = `const { configure } = require('ttysig'); ${setup} process.stdin; process.stderr; process.kill(process.pid, 'SIGHUP')`;
    using flags = compileC(`#include <fcntl.h>\n#include <stdio.h>
    const char* on(int fd) { return fcntl(fd, F_GETFL) & O_NONBLOCK ? "true" : "false"; }
    int main(void) { return printf("flags %s,%s.", on(0), on(2)) < 0; }`);
    await using job = await start('sh', [
      '-c',
      ': | { "$0" -e "$1"; "$2"; }',
      process.execPath,
      victim,
      flags.path,
    ]);
    expect((await job.waitForOutput(/flags (.*)\./))[1]).toBe(expected);
  },
);

describe.each([
  ['process.exit', 'process.exit(7)', { code: 7 }],
  ['a return', 'process.exitCode = 7; clearInterval(timer)', { code: 7 }],
  ['SIGTERM', `process.kill(process.pid, 'SIGTERM')`, { signal: 'SIGTERM' }],
])('ending by %s', (_, ending, exit) => {
  const onSignal = `const timer = stay(); process.on('SIGUSR2', () => { ${ending} }); process.on('SIGHUP', () => {}); say('ready');`;
  const usedRawMode = 'process.stdin.setRawMode(true).setRawMode(false);';

  test.each([
    ["a guard leaves the shell's settings alone", GUARDED, '^B'],
    ["preserveOnExit leaves the shell's settings alone", 'preserveOnExit();', '^B'],
    ['so does a guard after setRawMode', usedRawMode + GUARDED, '^B'],
    ['so does preserveOnExit after setRawMode', `${usedRawMode} preserveOnExit();`, '^B'],
    ['Node alone overwrites them', '', '^U'],
  ])('in the background, %s', async (_, setup, killChar) => {
    await using job = await ready(setup + onSignal);
    await job.press('susp');
    await job.waitForStop();
    await job.bg();
    job.configure({ kill: '^B' });
    job.kill('SIGUSR2');
    await expect(job).toExitWith(exit);
    expect(job.termios().char('kill')).toBe(killChar);
  });

  test.each([
    ['lasts with preserveOnExit', 'preserveOnExit();', '^X'],
    ['is undone by Node without', '', '^C'],
  ])('a change in the foreground %s', async (_, setup, intr) => {
    await using job = await ready(usedRawMode + UNGUARDED + setup + onSignal);
    job.kill('SIGUSR2');
    await expect(job).toExitWith(exit);
    expect(job.termios().char('intr')).toBe(intr);
  });

  test('after the terminal is gone keeps the exit status', async () => {
    await using job = await ready(
      `configure(0, { mode: 'cbreak' }, { leave: 'bye' }); ${onSignal}`,
    );
    await job.hangup();
    job.kill('SIGUSR2');
    await expect(job).toExitWith(exit);
  });
});

test('with preserveOnExit, a later exit listener can still switch raw mode off', async () => {
  await using job = await node(`preserveOnExit(); process.stdin.setRawMode(true);
    process.on('exit', () => say('raw ' + process.stdin.setRawMode(false).isRaw));`);
  await job.waitForOutput('raw false');
  await expect(job).toExitWith({ code: 0 });
  await expect(job).toHaveRestoredTerminal();
});

test("a job started with & and preserveOnExit leaves the shell's settings alone", async () => {
  await using job = await ready(
    `preserveOnExit(); process.on('SIGUSR2', () => process.exit()); ${WAIT}`,
    { background: true },
  );
  job.configure({ echo: false });
  job.kill('SIGUSR2');
  await expect(job).toExitWith({ code: 0 });
  expect(job.termios().flag('echo')).toBe(false);
});

testIf(linux, 'it reads /proc')(
  'with no guard alive, no handler, thread, descriptor or listener of ours is left',
  async () => {
    await using job = await node(`
    const fs = require('node:fs');
    const state = () => JSON.stringify([
      fs.readFileSync('/proc/self/status', 'utf8').match(/^(SigCgt|SigIgn|SigBlk).*/gm),
      fs.readdirSync('/proc/self/fd'), process.eventNames().map((name) => process.listenerCount(name)),
    ]);
    const threads = () => fs.readdirSync('/proc/self/task').length;
    const [before, threadsBefore] = [state(), threads()];
    const guards = [configure(0, { echo: false }), configure(1, { icanon: false })];
    const during = state();
    try { configure(0, { csize: 7 }); } catch {}
    for (const guard of guards) guard.restore();
    try { configure(0, { csize: 7 }); } catch {}
    while (threads() !== threadsBefore);
    say('same during: ' + (during === before) + ', after: ' + (state() === before));`);
    expect((await job.waitForOutput(/same .*\r/))[0]).toMatch('same during: false, after: true');
  },
);
