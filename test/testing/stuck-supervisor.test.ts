// close() waits some seconds for a process of the harness that does not answer, so these run side by side.
import { expect } from '@jest/globals';
import { alive, sh } from '../helpers';
import { concurrentIf } from '../speed';
import { canFollow, compileDaemon, helperPids, named, startTree } from './trees';

concurrentIf(canFollow, 'only Linux and FreeBSD follow descendants').each(['reaper', 'supervisor'])(
  'close() ends a job with descendants whose %s is stopped',
  async (helper) => {
    using daemon = compileDaemon();
    const { job, pids } = await startTree(daemon);
    process.kill(helperPids(job)[helper], 'SIGSTOP');
    await job.close();
    expect(pids.filter(alive)).toEqual([]);
  },
);

concurrentIf(process.platform !== 'openbsd', 'OpenBSD refuses the option')(
  'close() ends a leader whose supervisor is stopped',
  async () => {
    const job = await sh('trap "" HUP; sleep 600 & wait', { leader: true });
    const { pid } = await job.waitForProcess(named('sleep 600'));
    const { supervisor } = helperPids(job);
    process.kill(supervisor, 'SIGSTOP');
    await job.close();
    expect([job.pid, pid, supervisor].filter(alive)).toEqual([]);
  },
);
