import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { PtyJob } from '../../lib/testing/job';
import {
  alive,
  compileC,
  describeTraced,
  canTrace,
  installed,
  program,
  ready,
  rejection,
  root,
  sh,
  start,
  states,
  testIf,
  until,
} from '../helpers';
import { volume } from '../speed';

const trace = true;
const got = (job, signal) => job.deliveries.filter((one) => one.signal === signal);
const tracerOf = (pid) =>
  Number(/TracerPid:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
const block = (milliseconds) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

test('without the option, nothing passes for a result', async () => {
  await using job = await start('cat');
  expect(() => job.deliveries).toThrow('{ trace: true }');
  await expect(expect(job).not.toReceiveSignal('SIGINT', { times: 1 })).rejects.toThrow(
    '{ trace: true }',
  );
});

testIf(!canTrace, 'Linux can trace')('spawnJob says that this system cannot trace', async () => {
  expect((await rejection(start('cat', [], { trace }))).code).toBe('ERR_TTYSIG_UNSUPPORTED');
});

describeTraced('with trace', () => {
  const child = `process.on('SIGINT', () => say('got')); say('ready ' + process.pid + '.'); stay();`;
  const wrapper = (
    relay,
  ) => `const child = require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(program(child))}], { stdio: [0, 1, 'pipe'] });
    process.on('SIGINT', () => {}); child.stderr.on('data', (text) => say(text)).once('data', () => child.stderr.once('data', () => { ${relay} }));`;
  async function wrapped(relay) {
    const job = await start(process.execPath, ['-e', program(wrapper(relay))], { trace });
    const pid = Number((await job.waitForOutput(/ready (\d+)\./))[1]);
    await job.press('^C');
    return [job, pid];
  }

  test('a relayed SIGINT does not merge with the first in the child', async () => {
    // On one processor that is kept busy, the child is the one that has to wait.
    using relay = compileC(`#define _GNU_SOURCE
      #include <sched.h>
      #include <signal.h>
      #include <stdio.h>
      #include <unistd.h>
      static int child;
      static void pass(int signal) { if (child) kill(child, signal); }
      int main(void) {
        cpu_set_t one = {};
        CPU_SET(sched_getcpu(), &one);
        sched_setaffinity(0, sizeof one, &one);
        sigset_t all, none;
        sigfillset(&all);
        sigprocmask(SIG_BLOCK, &all, &none);
        if (fork() == 0) for (;;);
        signal(SIGINT, pass);
        sigprocmask(SIG_SETMASK, &none, NULL);
        if ((child = fork()) == 0) {
          sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
          printf("ready %d.\\n", getpid());
        }
        for (;;) pause();
      }`);
    for (let run = 0; run < volume(5, 20); run++) {
      await using job = await start(relay.path, [], { trace });
      const pid = Number((await job.waitForOutput(/ready (\d+)\./))[1]);
      await until(async () => /State:\sS/.test(readFileSync(`/proc/${job.pid}/status`, 'utf8')));
      await job.press('^C');
      await until(() => job.deliveries.filter((one) => one.pid === pid).length === 2);
    }
  });

  test("a wrapper's second SIGINT shows, with its sender", async () => {
    const [started, pid] = await wrapped(`child.kill('SIGINT')`);
    await using job = started;
    await expect(job).toReceiveSignal('SIGINT', { pid, times: 2 });
    expect(got(job, 'SIGINT').filter((one) => one.pid === pid)).toEqual([
      { pid, signal: 'SIGINT', origin: 'kernel' },
      { pid, signal: 'SIGINT', origin: 'process', sender: job.pid },
    ]);
    expect(job.signals).toHaveLength(1);
    await expect(job).toReceiveSignal('SIGINT', { times: 1 });
    await expect(job).toReceiveSignal('SIGINT', { pid, origin: 'process', times: 1 });
    await expect(job).not.toReceiveSignal('SIGTERM', { pid });
    await expect(job).toReceiveSignal('SIGTERM', { pid, times: 0 });
    await expect(expect(job).not.toReceiveSignal('SIGINT', { pid })).rejects.toThrow(
      'not to get SIGINT, but it did',
    );
    await expect(expect(job).toReceiveSignal('SIGINT', { pid: undefined })).rejects.toThrow(
      'pid must be a number',
    );
  });

  test('"exactly once" waits for a relay that is slow in coming', async () => {
    const [started, pid] = await wrapped(
      `for (const end = Date.now() + 600; Date.now() < end; ); child.kill('SIGINT')`,
    );
    await using job = started;
    await expect(expect(job).toReceiveSignal('SIGINT', { pid, times: 1 })).rejects.toThrow(
      new RegExp(`exactly once, but it got it 2 times[^]*to ${pid} \\(pid ${job.pid}\\)`),
    );
  });

  test('signals to one pid show: from the harness, ignored, and SIGKILL', async () => {
    await using job = await sh('trap "" USR1; echo ready; exec cat', { trace });
    await job.waitForOutput('ready');
    job.kill('SIGUSR1');
    await expect(job).toReceiveSignal('SIGUSR1', { pid: job.pid });
    job.kill('SIGKILL');
    await job.waitForExit();
    expect([job.signals, job.deliveries]).toEqual([
      [],
      [
        { pid: job.pid, signal: 'SIGUSR1', origin: 'harness' },
        { pid: job.pid, signal: 'SIGKILL', origin: 'unknown' },
      ],
    ]);
  });

  test('a delivery is on record before the output of its handler', async () => {
    await using job = await sh(
      `trap 'echo got' USR1; for i in $(seq 2000); do kill -USR1 $$; done`,
      { trace },
    );
    let [printed, behind] = [0, 0];
    job.on('data', (chunk) => {
      printed += String(chunk).split('g').length - 1;
      behind = Math.max(behind, printed - got(job, 'SIGUSR1').length);
    });
    await job.waitForEnd();
    expect([printed, behind]).toEqual([2000, 0]);
  });

  test("a thread's signal counts for its process, also over an exec from that thread", async () => {
    using threads = compileC(`#include <pthread.h>\n#include <signal.h>\n#include <unistd.h>
      static void on(int signal) {}
      static void* run(void* last) { raise(SIGUSR1); if (last) execlp("sh", "sh", "-c", "kill -USR2 $$", (char*)0); return 0; }
      int main(void) { pthread_t thread; signal(SIGUSR1, on);
        for (long i = 0; i < 50; i++) { pthread_create(&thread, 0, run, (void*)(long)(i == 49)); pthread_join(thread, 0); } }`);
    await using job = await start(threads.path, [], { trace });
    await expect(job).toExitWith({ signal: 'SIGUSR2' });
    const own = { pid: job.pid, origin: 'process', sender: job.pid };
    expect(job.deliveries).toEqual([
      ...Array(50).fill({ ...own, signal: 'SIGUSR1' }),
      { ...own, signal: 'SIGUSR2' },
    ]);
  });

  test('in a storm of forks no signal is lost, and no process looks stopped', async () => {
    const each = volume(25, 100);
    await using job = await sh(
      `for a in 1 2 3 4; do (for b in $(seq ${each}); do sh -c 'kill -USR1 $$'; done) 2>/dev/null & done; wait`,
      { trace },
    );
    while (job.state === 'running') expect(await states(job)).not.toContain('stopped');
    expect(await job.waitForEnd()).toMatchObject({ code: 0 });
    expect(new Set(got(job, 'SIGUSR1').map(({ pid }) => pid)).size).toBe(4 * each);
  });

  test('a program with threads and a child stops and goes on, many times', async () => {
    await using job = await ready(
      `require('child_process').spawn('sleep', ['600']); onKey((line) => say('got ' + line)); say('ready');`,
      { trace },
    );
    const times = volume(10, 30);
    for (let round = 0; round < times; round++) {
      await job.press('^Z');
      await job.waitForStop();
      await until(async () => String(await states(job)) === 'stopped,stopped');
      await job.fg();
      expect(await states(job)).toEqual(['running', 'running']);
      await job.write(`${round}\n`);
      await job.waitForOutput(`got ${round}`);
    }
    await expect(job).toReceiveSignal('SIGTSTP', { times });
  });

  test('a job is not held up while the test is blocked', async () => {
    await using job = await sh(
      `trap : USR1; i=0; while [ $i -lt 20000 ]; do kill -USR1 $$; i=$((i+1)); done; exec sleep 600`,
      { trace },
    );
    while (!readFileSync(`/proc/${job.pid}/cmdline`, 'utf8').startsWith('sleep')) block(5);
    await expect(job).toReceiveSignal('SIGUSR1', { times: 20_000 });
  });

  testIf(installed('setsid'), 'setsid is not installed')(
    'a process that leaves the session is not recorded, and is let go',
    async () => {
      let pid;
      {
        await using job = await sh(
          `setsid sh -c 'trap : USR1; kill -USR1 $$; echo "left $$."; exec sleep 600' & exec cat`,
          { trace },
        );
        pid = Number((await job.waitForOutput(/left (\d+)\./))[1]);
        await job.processes();
        expect(got(job, 'SIGUSR1')).toEqual([]);
      }
      expect([pid > 1, alive(pid), tracerOf(pid)]).toEqual([true, true, 0]);
      process.kill(pid, 'SIGKILL');
    },
  );

  test.each(['supervisor', 'tracer'])(
    'if the %s is killed, waits say so and nothing survives',
    async (helper) => {
      const job = await sh('sleep 600 & kill -STOP $!; sleep 600 & exec cat', { trace });
      await until(async () => String((await states(job)).sort()) === 'running,running,stopped');
      const ours = { supervisor: PtyJob.harnessOf(job).supervisor.pid, tracer: tracerOf(job.pid) };
      const pids = [...(await job.processes()).map(({ pid }) => pid), ...Object.values(ours)];
      const waiting = rejection(job.waitForOutput('never'));
      expect(ours[helper]).toBeGreaterThan(1);
      process.kill(ours[helper], 'SIGKILL');
      expect((await waiting).message).toContain(`${helper} process was killed`);
      await job.close();
      await until(() => !pids.some(alive));
    },
  );

  const TRIES = `require('ttysig/testing').spawnJob('echo', ['ran'], { trace: true }).catch((error) => console.log(error.code, error.message))`;

  test('where a seccomp filter forbids ptrace, spawnJob says so', async () => {
    using sandbox =
      compileC(`#include <errno.h>\n#include <linux/filter.h>\n#include <linux/seccomp.h>\n#include <sys/prctl.h>\n#include <sys/syscall.h>\n#include <unistd.h>
      int main(int argc, char** argv) {
        struct sock_filter rules[] = { BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ptrace, 0, 1),
          BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW) };
        struct sock_fprog filter = { 4, rules };
        return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) || execv(argv[1], argv + 1);
      }`);
    await using job = await start(sandbox.path, [process.execPath, '-e', TRIES], { cwd: root });
    await job.waitForEnd();
    expect(job.output).toMatch(/^ERR_TTYSIG_UNSUPPORTED .*ptrace is refused here \(EPERM\)/);
  });

  test('so it does under another tracer', async () => {
    await using job = await start(process.execPath, ['-e', TRIES], { trace });
    await job.waitForOutput('ERR_TTYSIG_UNSUPPORTED');
  });
});
