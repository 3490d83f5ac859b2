// Node's raw mode is known exactly, on whichever stream and of whichever kind.
import { describe, expect, test } from '@jest/globals';
import { ReadStream } from 'node:tty';
import { expectClean, program, pty, ready, start, testIf } from '../helpers';

const WAIT = `say('ready'); stay();`;
const TTY = `new (require('tty').ReadStream)(require('fs').openSync('/dev/tty'))`;
const SUSPENDS = `process.on('SIGUSR2', () => say('returned ' + suspend())); ${WAIT}`;

function hasIoMode() {
  using terminal = pty();
  const stream = new ReadStream(terminal.slave);
  stream.destroy();
  return 'rawMode' in stream;
}

async function expectExactSuspend(job) {
  const own = job.termios();
  expect(own.flag('icanon')).toBe(false);
  job.kill('SIGUSR2');
  await job.waitForStop();
  await expectClean(job);
  await job.fg();
  await job.waitForOutput('returned true');
  expect(job.termios()).toEqual(own);
}

describe.each([
  ['true', testIf(true, '')],
  ["'io'", testIf(hasIoMode(), "this Node has no setRawMode('io')")],
])('setRawMode(%s)', (mode, test) => {
  const raw = `process.stdin.setRawMode(${mode});`;

  for (const [name, setup] of Object.entries({
    'on stdin': raw,
    "on an unref'd stream of /dev/tty": `${TTY}.setRawMode(${mode}).unref();`,
    'after the other kind': `process.stdin.setRawMode(true).setRawMode('io').setRawMode(${mode});`,
    'over a guard': `configure(0, { erase: '#' }); ${raw}`,
    'under protect()': `protect(); ${raw}`,
    'on a stdin that a child has made blocking': `${raw} process.stdin.unref(); require('child_process').spawnSync('true', { stdio: 'inherit' });`,
  })) {
    test(`${name} is given back by suspend(), and taken again`, async () => {
      await using job = await ready(setup + SUSPENDS);
      await expectExactSuspend(job);
    });
  }

  test('from before we were loaded is too', async () => {
    await using job = await start(process.execPath, ['-e', raw + program(SUSPENDS)]);
    await job.waitForOutput('ready');
    await expectExactSuspend(job);
  });

  test('stays as it is when a guard comes and goes', async () => {
    const report = `say('mode ' + process.stdin.rawMode + '.'); ${WAIT}`;
    await using plain = await ready(raw + report);
    await using job = await ready(
      `${raw} configure(0, { isig: true, opost: true }).restore(); ${report}`,
    );
    expect([job.termios(), job.output]).toEqual([plain.termios(), plain.output]);
  });
});

test("a program's own settings are not taken for raw mode", async () => {
  await using job = await ready(`configure(0, { erase: '#' }); preserveOnExit();
    tcsetattr(0, constants.TCSANOW, tcgetattr(0).with({ mode: 'raw' })); say('ready');`);
  await job.waitForExit();
  expect(job.termios().toJSON()).toMatchObject({ icanon: false, erase: '^?' });
});

test.each([
  ['closed', `${TTY}.setRawMode(true).destroy();`],
  [
    'switched off in the wrong order',
    `const streams = [process.stdin, ${TTY}]; for (const mode of [true, false]) for (const one of streams) one.setRawMode(mode);`,
  ],
])('whatever streams that were %s leave is given back, and returns', async (_, code) => {
  await using job = await ready(`protect({ onResume: () => say('resumed') }); ${code} ${WAIT}`);
  const own = job.termios();
  job.kill('SIGTSTP');
  await job.waitForStop();
  await expectClean(job);
  await job.fg();
  await job.waitForOutput('resumed');
  expect(job.termios()).toEqual(own);
});

test("a worker's guard undoes the raw mode of a main thread that has not loaded us", async () => {
  const code = `require('ttysig').configure(0, { erase: '#' }); require('worker_threads').parentPort.postMessage(0); for (;;);`;
  await using job = await start(process.execPath, [
    '-e',
    `new (require('worker_threads').Worker)(${JSON.stringify(code)}, { eval: true })
    .on('message', () => { process.stdin.setRawMode(true); console.log('ready'); });`,
  ]);
  await job.waitForOutput('ready');
  job.kill('SIGHUP');
  await job.waitForExit();
  await expectClean(job);
});
