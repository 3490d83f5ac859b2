// When `check` may take a program to be idle.
import { expect, test } from '@jest/globals';
import { ProgramRun } from '../../lib/cli/check/program-run';
import { watch } from '../../lib/cli/check/watch';
import { sleepOf } from '../../lib/testing/inspection';
import { canTrace, compileC, describeIf, timeout } from '../helpers';
import { checkOne } from './run';

const LIMIT = 2_000_000;

/** SIGUSR1 stands in for the end of its time-out, so that the test can choose the moment. */
const sleeper = (then) => `#include <signal.h>
  #include <stdio.h>
  #include <unistd.h>
  static void wake(int signal) {}
  int main(void) {
    signal(SIGUSR1, wake);
    puts("ready");
    sleep(1000);
    ${then}
  }`;

/** A stop hides the time-out of the second thread, and the first sets its own afterwards. */
const TWO_THREADS = `#include <pthread.h>
  #include <signal.h>
  #include <stdio.h>
  #include <unistd.h>
  static void* doze(void* unused) { for (;;) sleep(1000); }
  int main(void) {
    sigset_t set;
    pthread_t thread;
    int signal;
    sigemptyset(&set);
    sigaddset(&set, SIGCONT);
    sigprocmask(SIG_BLOCK, &set, NULL);
    pthread_create(&thread, NULL, doze, NULL);
    puts("ready");
    sigwait(&set, &signal);
    usleep(1500000);
  }`;

describeIf(canTrace, 'only Linux shows time-outs')('a time-out', () => {
  test.each([
    ['ends', 'return 0;'],
    ['writes', 'puts("late"); pause();'],
  ])(
    'that runs out just after a sample is not idleness, if the program then %s',
    async (_, then) => {
      using program = compileC(sleeper(then));
      const run = await ProgramRun.start({ argv: [program.path], steps: [], timeout }, false);
      await using job = run.job;
      await job.waitForOutput('ready', { timeout });

      const sample = run.sample.bind(run);
      let idleSamples = 0;
      run.sample = async () => {
        await sample();
        if (run.members.some(({ busy }) => busy) || ++idleSamples !== 5) return;
        run.signal(run.members[0], 'SIGUSR1');
        // Without yielding, so that no news of the job can come in.
        const end = Date.now() + timeout;
        while (sleepOf(job.pid, LIMIT) <= LIMIT) expect(Date.now()).toBeLessThan(end);
      };
      const limits = { quiet: 1, fallback: 1, limit: LIMIT, wall: timeout };
      const reacted = () => job.state === 'exited' || job.output.includes('late');
      expect(await watch(run, limits, reacted)).toBe('done');
    },
  );

  test("is waited for even if another thread's cannot be read", async () => {
    using program = compileC(TWO_THREADS, ['-pthread']);
    expect(await checkOne('susp-fg', [program.path])).toMatchObject({
      verdict: 'fail',
      detail: expect.stringContaining('It ended after fg'),
    });
  });
});
