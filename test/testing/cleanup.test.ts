// Nothing outlives a job.
import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { PtyJob } from '../../lib/testing/job';
import {
  alive,
  compileC,
  detached,
  rejection,
  sh,
  start,
  states,
  stopSleeper,
  testIf,
  until,
} from '../helpers';
import { runDetached, volume } from '../speed';
import { wasKilled } from './trees';

// A stopped grandchild, one that ignores SIGHUP and SIGTERM, and one in a group of its own.
const FAMILY = `sleep 600 & (trap "" HUP TERM; exec sleep 601) & set -m; sleep 602 & set +m; echo ready; exec cat`;

async function family() {
  const job = await sh(FAMILY);
  await stopSleeper(job);
  await until(async () => (await states(job)).includes('stopped'));
  const harness = PtyJob.harnessOf(job);
  const ours = { supervisor: harness.supervisor.pid, recorder: harness.startReport.recorder };
  const pids = (await job.processes()).map(({ pid }) => pid);
  expect(pids.filter(alive)).toHaveLength(4);
  return { job, ours, pids: [...pids, ...Object.values(ours)] };
}

test('close() ends every process, and can be called twice', async () => {
  const { job, pids } = await family();
  await Promise.all([job.close(), job.close()]);
  expect(pids.filter(alive)).toEqual([]);
  expect(await job.processes()).toEqual([]);
});

test('a descendant is not lost while its parents fork and exit', async () => {
  for (let round = 0; round < volume(30, 200); round++) {
    await using job = await sh('( ( (echo late &) &) &) &');
    await job.waitForOutput('late');
  }
});

test('a job has not ended while its last process keeps changing its pid', async () => {
  using hopper = compileC(`#include <unistd.h>
    int main(void) {
      for (int hops = 0; hops < 20; hops++) if (fork() > 0) _exit(0);
      return write(1, "late", 4) != 4;
    }`);
  for (let round = 0; round < volume(20, 100); round++) {
    await using job = await start(hopper.path);
    await job.waitForEnd();
    expect(job.output).toBe('late');
  }
});

test('our own clean-up satisfies no wait', async () => {
  const job = await start('cat');
  const pending = [job.waitForExit(), job.waitForSignal()].map(rejection);
  await job.close();
  const later = [job.waitForExit(), job.press('^C'), job.fg()].map(rejection);
  for (const error of await Promise.all([...pending, ...later]))
    expect(error.code).toBe('ERR_TTYSIG_CLOSED');
  expect(() => job.kill('SIGINT')).toThrow('the job is closed');
  expect(job.events).toEqual([]);
});

test.each(['supervisor', 'recorder'])(
  'if the %s is killed, waits say so and nothing survives',
  async (helper) => {
    const { job, ours, pids } = await family();
    const { pid: outsider } = await job.waitForProcess(({ command }) => command === 'sleep 602');
    const waiting = rejection(job.waitForOutput('never'));
    process.kill(ours[helper], 'SIGKILL');
    expect(await waiting).toMatchObject({
      code: 'ERR_TTYSIG_LOST',
      message: expect.stringContaining(wasKilled(helper)),
    });
    await job.close();
    // OpenBSD cannot find the other groups of a session that has lost its leader.
    const lost = process.platform === 'openbsd' && helper === 'supervisor' ? [outsider] : [];
    expect(pids.filter(alive)).toEqual(lost);
    for (const pid of lost) process.kill(pid, 'SIGKILL');
  },
);

test('a call that finds the terminal gone before the report has come names the supervisor too', async () => {
  const { job, ours } = await family();
  process.kill(ours.supervisor, 'SIGKILL');
  expect(() => {
    for (;;) job.termios();
  }).toThrow('supervisor process was killed');
  await job.close();
});

test.each([
  ['ends by itself', '', { status: 0 }],
  ['is killed', `process.kill(process.pid, 'SIGKILL')`, { signal: 'SIGKILL' }],
])('a forgotten job does not outlive a test process that %s', async (_, ending, result) => {
  const run = detached(`(async () => {
    const job = await require('ttysig/testing').spawnJob('sh', ['-c', ${JSON.stringify(FAMILY)}]);
    await job.waitForOutput('ready');
    say(JSON.stringify((await job.processes()).map(({ pid }) => pid)));
    ${ending}
  })()`);
  expect(run).toMatchObject(result);
  expect(JSON.parse(run.stderr)).toHaveLength(4);
  await until(() => !JSON.parse(run.stderr).some(alive));
});

test('a listener keeps the test process alive until the job has ended', () => {
  const run = detached(
    `require('ttysig/testing').spawnJob('sh', ['-c', 'sleep 0.1; exit 4']).then((job) => job.on('event', ({ code }) => say(code)))`,
  );
  expect(run).toMatchObject({ status: 0, stderr: '4\n' });
});

test('a job does not outlive the worker thread that started it', async () => {
  const inWorker = `require('ttysig/testing').spawnJob('cat').then((job) => { require('node:worker_threads').parentPort.postMessage(job.pid); job.on('data', () => {}); })`;
  const run =
    detached(`const worker = new (require('node:worker_threads').Worker)(${JSON.stringify(inWorker)}, { eval: true });
    worker.on('message', async (pid) => { await worker.terminate(); try { for (;;) process.kill(pid, 0); } catch (error) { say(error.code); } });`);
  expect(run).toMatchObject({ status: 0, stderr: 'ESRCH\n' });
});

// Each fills the links between the recorder, the supervisor and us.
describe.each([
  [
    'catches SIGTTOU and changes the settings from the background',
    `trap : TTOU; exec ${JSON.stringify(process.execPath)} -e "process.on('SIGTTOU', () => {}); process.stdin.setRawMode(true)"`,
  ],
  ['floods its group with signals', 'trap "" USR1; while :; do kill -USR1 0; done'],
])('a job that %s', (_, script) => {
  const BLOCKS = `const job = await require('ttysig/testing').spawnJob('sh', ['-c', ${JSON.stringify(script)}], { background: true, timeout: 30000 });
    await job.waitForSignal();
    const { supervisor, startReport } = job.constructor.harnessOf(job);
    say(JSON.stringify([job.pid, supervisor.pid, startReport.recorder]));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);`;

  test.concurrent.each([
    ['exits', 'process.exit()', ''],
    [
      'presses a key, and closes it',
      `await job.press('x'); await job.close(); console.log('closed')`,
      'closed\n',
    ],
  ])('leaves nothing when a blocked test %s', async (_, ending, output) => {
    const run = await runDetached(`(async () => { ${BLOCKS} ${ending} })()`);
    expect(run).toMatchObject({ status: 0, stdout: output });
    await until(() => !JSON.parse(run.stderr).some(alive));
  });
});

const UNSHARE = ['--user', '--map-root-user', '--pid', '--fork', '--mount-proc', '--kill-child'];

testIf(
  spawnSync('unshare', [...UNSHARE, 'true']).status === 0,
  'no pid namespace can be made here',
)('a test that is process 1 is left no zombie', async () => {
  const code = `(async () => {
      for (const script of ['sleep 600 & exit', '(true &); exec cat', '(sleep 600 &); exec cat', 'set -m; cat; :']) {
        const job = await require('ttysig/testing').spawnJob('sh', ['-c', 'echo ready; ' + script]);
        await job.waitForOutput('ready');
        while (script.includes('&') && !(await job.processes()).some(({ command }) => /^(sleep|cat)/.test(command)));
        await job.press('x');
        await job.close();
      }
      console.log('pids ' + require('fs').readdirSync('/proc').filter(Number) + '.');
    })()`;
  await using job = await start('unshare', [...UNSHARE, process.execPath, '-e', code]);
  expect((await job.waitForOutput(/pids (.*)\./))[1]).toBe('1');
});

describe('a survivor is found', () => {
  // It outlives the job's leader until a file is there.
  const SURVIVOR = `(trap "" HUP; while [ ! -e "$1" ]; do sleep 0.01; done; echo survived) &`;
  const code = (before) => `(async () => {
    const gate = require('fs').mkdtempSync(require('os').tmpdir() + '/ttysig-test-');
    const script = ${JSON.stringify(`${before}; ${SURVIVOR}`)};
    const job = await require('ttysig/testing').spawnJob('sh', ['-c', script, 'sh', gate + '/open'], { timeout: 60000 });
    await job.waitForExit();
    require('fs').writeFileSync(gate + '/open', '');
    await job.waitForEnd();
    console.log('[' + job.output.trim() + ']');
    require('fs').rmSync(gate, { recursive: true });
  })()`;

  test('after more than a thousand other processes', async () => {
    const many = 'i=0; while [ $((i += 1)) -le 1100 ]; do (:); done';
    await using job = await start(process.execPath, ['-e', code(many)], { timeout: 90_000 });
    expect((await job.waitForOutput(/\[(.*)\]/))[1]).toBe('survived');
  });

  const setLastPid = (pid) => `echo ${pid} >/proc/sys/kernel/ns_last_pid`;
  testIf(
    spawnSync('unshare', [...UNSHARE, 'sh', '-c', setLastPid(100)]).status === 0,
    'no pid namespace can be made here, or its pids cannot be chosen',
  )('after the pids have come round', async () => {
    const script = `${setLastPid(5000)}; "$@"`;
    const command = ['sh', '-c', script, 'sh', process.execPath, '-e', code(setLastPid(100))];
    await using job = await start('unshare', [...UNSHARE, ...command]);
    expect((await job.waitForOutput(/\[(.*)\]/))[1]).toBe('survived');
  });
});
