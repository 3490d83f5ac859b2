import { closeSync } from 'node:fs';
import { openpty } from '../../termios';
import type { SignalName } from '../../testing';
import type { ProbeJob, RuleContext } from './rule-context';
import { raises, type Rule, compare, stopsBy } from './rule';

async function stop(probe: ProbeJob): Promise<void> {
  probe.job.kill('SIGSTOP');
  await stopsBy(probe, 'SIGSTOP');
}

async function cannotRefuse({ helper }: ProbeJob, signal: SignalName): Promise<void> {
  compare(`catching ${signal}`, await helper.handle(signal), 'EINVAL');
  compare(`ignoring ${signal}`, await helper.handle(signal, 'ignore'), 'EINVAL');
  compare(`${signal} is blocked`, await helper.block(signal), false);
}

async function observeChld(context: RuleContext): Promise<void> {
  const { helper } = await context.start();
  const unheeded = await helper.fork();
  const stopping = await helper.fork();
  const ending = await helper.fork();
  unheeded.exit();
  compare('a child, to a parent with the default action', await helper.waitFor(unheeded), 'ended');
  await helper.handle('SIGCLD');
  void stopping.signal('SIGSTOP', 'self');
  compare('SIGCHLDs after a stop', await helper.caught('SIGCHLD', 1), 1);
  compare('the child', await helper.waitFor(stopping), 'stopped');
  ending.exit();
  compare('SIGCHLDs after an exit', await helper.caught('SIGCHLD', 2), 2);
}

async function observeCont(context: RuleContext): Promise<void> {
  for (const way of ['block', 'ignore', 'count'] as const) {
    const probe = await context.start();
    await (way === 'block' ? probe.helper.block('SIGCONT') : probe.helper.handle('SIGCONT', way));
    await stop(probe);
    probe.job.kill('SIGCONT');
    // Only a process that runs can answer.
    const handled = await probe.helper.caught('SIGCONT');
    compare(`SIGCONTs handled (${way})`, handled, Number(way === 'count'));
  }
}

async function observeTstp(context: RuleContext): Promise<void> {
  const probe = await context.start({ settings: { echo: false } });
  for (const reaction of ['count', 'ignore'] as const) {
    await probe.helper.handle('SIGTSTP', reaction);
    await probe.job.press('^Z');
    compare('SIGTSTPs caught', await probe.helper.caught('SIGTSTP'), 1);
  }
  compare('echo before the stop', probe.job.termios().flag('echo'), false);
  await probe.helper.handle('SIGTSTP', 'echo-and-stop');
  await probe.job.press('^Z');
  await stopsBy(probe, 'SIGTSTP');
  compare('echo during the stop', probe.job.termios().flag('echo'), true);
}

async function observeTstpGroup(context: RuleContext): Promise<void> {
  const probe = await context.start({ settings: { susp: null } });
  const child = await probe.helper.fork();
  await raises(probe, '^Z');
  void probe.helper.signal('SIGTSTP', 'self');
  await stopsBy(probe, 'SIGTSTP');
  compare('the other process runs', await child.answers(), true);
  await probe.job.fg();
  void probe.helper.signal('SIGTSTP', 'group');
  await stopsBy(probe, 'SIGTSTP');
  await probe.stopped(child);
}

async function observeTtin(context: RuleContext): Promise<void> {
  const probe = await context.start({ background: true });
  const child = await probe.helper.fork();
  void probe.helper.read();
  await stopsBy(probe, 'SIGTTIN');
  await probe.stopped(child);
  const { helper } = await context.start({ background: true });
  await helper.handle('SIGTTIN', 'ignore');
  compare('a read with SIGTTIN ignored', await helper.read(), 'EIO');
}

async function observePending(context: RuleContext): Promise<void> {
  const probe = await context.start();
  await probe.helper.handle('SIGTERM', 'announce');
  await stop(probe);
  probe.job.kill('SIGTERM');
  await probe.inspection.sync();
  await probe.stopped(probe.helper);
  compare("the handler's output during the stop", probe.job.output, '');
  probe.job.kill('SIGCONT');
  await probe.job.waitForOutput('handled');
}

async function observeContCancels(context: RuleContext): Promise<void> {
  const { helper } = await context.start({ catches: ['SIGCONT'] });
  await helper.block('SIGCONT');
  for (const signal of ['SIGTSTP', 'SIGTTIN', 'SIGTTOU'] as const) {
    await helper.block(signal);
    for (const sent of [signal, 'SIGCONT', signal] as const) {
      await helper.signal(sent, 'self');
      for (const asked of [signal, 'SIGCONT'] as const)
        compare(`${asked} is pending after ${sent}`, await helper.pending(asked), sent === asked);
    }
  }
}

async function observeHangup(context: RuleContext): Promise<void> {
  // A session of its own, because the leader of the job's is the supervisor.
  const { helper } = await context.start({ catches: ['SIGHUP'] });
  const { master, slave, path } = openpty();
  const [leader, foreground] = await helper
    .fork('new-session', path)
    .then(async (first) => [first, await first.fork('foreground')] as const)
    .finally(() => [slave, master].forEach((fd) => closeSync(fd)));
  compare('SIGHUPs in the leader', await leader.caught('SIGHUP', 1), 1);
  const early = await foreground.caught('SIGHUP');
  compare('SIGHUPs in the foreground job while the leader lives', early, 0);
  leader.exit();
  compare('SIGHUPs in the foreground job', await foreground.caught('SIGHUP', 1), 1);
}

export const JOB_RULES: Rule[] = [
  {
    id: 'chld',
    text: 'A child that stops or ends sends SIGCHLD, which is ignored by default',
    observe: observeChld,
  },
  {
    id: 'cont',
    text: 'SIGCONT resumes a process even when blocked, ignored or handled',
    observe: observeCont,
  },
  {
    id: 'stop',
    text: 'SIGSTOP cannot be caught, ignored or blocked',
    observe: async (context) => {
      const probe = await context.start();
      await cannotRefuse(probe, 'SIGSTOP');
      await stop(probe);
    },
  },
  {
    id: 'tstp',
    text: 'SIGTSTP can be caught or ignored; a handler can restore echo and stop',
    observe: observeTstp,
  },
  {
    id: 'tstp-group',
    text: 'SIGTSTP to the group stops the job; to its own pid, one process',
    observe: observeTstpGroup,
  },
  {
    id: 'ttin',
    text: 'A background read stops the job with SIGTTIN, or fails with EIO',
    observe: observeTtin,
  },
  {
    id: 'ttou-write',
    text: 'A background write raises SIGTTOU only with TOSTOP',
    observe: async (context) => {
      const free = await context.start({ background: true, settings: { tostop: false } });
      compare('a write without TOSTOP', await free.helper.write('text'), 4);
      const probe = await context.start({ background: true, settings: { tostop: true } });
      void probe.helper.write('text');
      await stopsBy(probe, 'SIGTTOU');
      compare('output with TOSTOP', probe.job.output, '');
    },
  },
  {
    id: 'ttou-modes',
    text: 'A background tcsetattr raises SIGTTOU whatever TOSTOP says',
    observe: async (context) => {
      for (const tostop of [false, true]) {
        const probe = await context.start({ background: true, settings: { tostop } });
        void probe.helper.tcsetattr();
        await stopsBy(probe, 'SIGTTOU');
      }
    },
  },
  {
    id: 'pending',
    text: 'A stopped process handles a signal only when it continues',
    observe: observePending,
  },
  {
    id: 'kill-stopped',
    text: 'SIGKILL ends a stopped process, and cannot be caught, ignored or blocked',
    observe: async (context) => {
      const probe = await context.start();
      await cannotRefuse(probe, 'SIGKILL');
      await stop(probe);
      probe.job.kill('SIGKILL');
      compare('cause of death', (await probe.job.waitForExit()).signal, 'SIGKILL');
    },
  },
  {
    id: 'cont-cancels',
    text: 'SIGCONT and the stop signals discard each other while pending',
    observe: observeContCancels,
  },
  {
    id: 'orphan',
    text: 'SIGTSTP, SIGTTIN and SIGTTOU do not stop an orphaned group',
    observe: async (context) => {
      const { helper } = await context.start({ orphaned: true });
      for (const signal of ['SIGTSTP', 'SIGTTIN', 'SIGTTOU'] as const) {
        compare(`sending itself ${signal}`, await helper.signal(signal, 'self'), 0);
      }
    },
  },
  {
    id: 'hangup',
    text: 'A hang-up sends SIGHUP to the leader, and on its exit to the job',
    observe: observeHangup,
  },
  {
    id: 'winch',
    text: 'A new window size raises SIGWINCH; the same size does not',
    observe: async (context) => {
      const { job, helper } = await context.start({ catches: ['SIGWINCH'] });
      for (const size of ['a new', 'the same']) {
        job.resize({ rows: 30 });
        compare(`SIGWINCHs after ${size} size`, await helper.caught('SIGWINCH'), 1);
      }
    },
  },
];
