// Programs whose processes leave their session.
import { readFileSync } from 'node:fs';
import { PtyJob } from '../../lib/testing/job';
import { compileC, describeIf, fixture, simulated } from '../helpers';

export const canFollow = ['linux', 'freebsd'].includes(process.platform) && !simulated;
export const describeFollowed = describeIf(canFollow, 'only Linux and FreeBSD follow descendants');

export const compileFixture = (name) => compileC(readFileSync(fixture(name)));

/** `daemon command [args…]` starts the command by a double fork, in a new session, and exits. */
export const compileDaemon = () =>
  compileC(`#include <sys/wait.h>
    #include <unistd.h>
    int main(int count, char** words) {
      if (fork() != 0) return wait(NULL) == -1;
      if (setsid() != -1 && fork() == 0) execvp(words[1], words + 1);
    }`);

export const named = (wanted) => (one) => one.command === wanted;

/** The pids of the processes that watch a job. */
export function helperPids(job) {
  const { supervisor, startReport } = PtyJob.harnessOf(job);
  return {
    reaper: supervisor.pid,
    supervisor: startReport.supervisor,
    recorder: startReport.recorder,
  };
}

/** What waits say when one of those has been killed. */
export const wasKilled = (helper) =>
  `the harness's ${helper === 'recorder' ? 'witness' : helper} process was killed`;
