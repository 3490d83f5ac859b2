// Programs whose processes leave their session.
import { readFileSync } from 'node:fs';
import { PtyJob } from '../../lib/testing/job';
import { compileC, describeIf, fixture, sh, simulated } from '../helpers';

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

/** A daemon with a child of its own, which has started another daemon. */
export const treeScript = (daemon) =>
  `${daemon.path} sh -c 'trap "" HUP TERM; ${daemon.path} sleep 601; sleep 602 & exec sleep 603'; exec cat`;
export const IN_TREE = ['cat', 'sleep 601', 'sleep 602', 'sleep 603'];

export async function startTree(daemon, options = {}) {
  const job = await sh(treeScript(daemon), { descendants: true, ...options });
  for (const command of IN_TREE) await job.waitForProcess(named(command));
  const pids = (await job.processes()).map(({ pid }) => pid);
  return { job, pids: [...pids, ...Object.values(helperPids(job))] };
}
