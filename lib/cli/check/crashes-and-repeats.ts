// What the signals that processes got, and died of, show.
import type { SignalName } from '../../testing';
import { signalNumber } from '../../testing/inspection';
import { crashed, doubled, type Finding } from './findings';
import { isLaunchHelper, isWrapperShell, nameOf } from './processes';
import type { ProgramRun } from './program-run';
import { forTime, watch } from './watch';

const AT_ONCE = forTime(30, 250);
const CRASHES = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGABRT', 'SIGTRAP', 'SIGSYS'] as const;

/** Starts to follow a run. The function that it returns gives the crashes since. */
export function followCrashes(run: ProgramRun): (hungUp: boolean) => Finding[] {
  const { record, job } = run;
  const deaths = record.trace?.deaths ?? [];
  const start = deaths.length;
  return (hungUp) => {
    const own = { pid: job.pid, signal: record.exit?.signal };
    const crash = [...deaths.slice(start), own].find(({ signal }) =>
      CRASHES.some((one) => one === signal),
    );
    if (crash?.signal) return [crashed(run.seen.get(crash.pid), crash.signal, hungUp)];
    // That is how a shell, and many a wrapper, tells of its child's death.
    const told = CRASHES.find((one) => record.exit?.code === 128 + signalNumber(one));
    return told && !record.trace ? [crashed(undefined, told, hungUp)] : [];
  };
}

/** A second signal hits or misses such a process by chance, and changes nothing for it. */
async function endsAtOnce(fresh: ProgramRun, name: string, signal: SignalName): Promise<boolean> {
  const receiver = fresh.everyone.findLast((one) => nameOf(one) === name);
  if (!receiver) return false;
  fresh.signal(receiver, signal);
  return (await watch(fresh, AT_ONCE, () => !fresh.lives(receiver))) === 'done';
}

/**
 * Starts to follow a run. The function that it returns says who has had `signal` twice since. On a busy machine the
 * kernel can merge the two, and they are then missed.
 */
export function followRepeats(run: ProgramRun, signal: SignalName): () => Finding[] {
  const deliveries = run.record.trace?.deliveries ?? [];
  const start = deliveries.length;
  return () => {
    const all = deliveries.slice(start).filter((one) => one.signal === signal);
    // Two threads may take the two, and be heard of in either order.
    const had = new Set(all.filter(({ origin }) => origin === 'kernel').map(({ pid }) => pid));
    for (const { pid, sender } of all) {
      const receiver = run.seen.get(pid);
      // A program that dies by the signal raises it again, at times for its whole group.
      const relayed = sender !== undefined && sender !== pid && !run.descendsFrom(sender, pid);
      const unharmed = receiver && (isWrapperShell(receiver) || isLaunchHelper(receiver));
      if (had.has(pid) && relayed && !unharmed) {
        const finding = doubled(signal, receiver, run.seen.get(sender));
        return [{ ...finding, refutedBy: (fresh) => endsAtOnce(fresh, nameOf(receiver), signal) }];
      }
      had.add(pid);
    }
    return [];
  };
}
