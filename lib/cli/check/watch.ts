// How long a program is watched.
import { setTimeout as pause } from 'node:timers/promises';
import { sleepOf } from '../../testing/inspection';
import { now, type Subject } from './subject';

/**
 * All in milliseconds. A job is quiet while it writes nothing, changes no modes, and has no process
 * that starts, stops, ends or wants the processor.
 */
export interface Patience {
  /** So much quiet is enough if no process has a time-out that can run out within `limit`. */
  resting: number;
  /** The same, where the system does not show time-outs. */
  blind: number;
  /** Time in which a process wants the processor does not count, so a loaded machine gets more. */
  limit: number;
  /** The longest by the clock. Twice `limit` by default. */
  most?: number;
  /** So much quiet is enough whatever the time-outs. */
  ticking?: number;
}

/** The pause between two looks, at first and after `EAGER`. */
const [POLL, SLOW_POLL, EAGER] = [10, 25, 500];

function isAtRest(subject: Subject, quiet: number, patience: Patience): boolean {
  if (quiet < patience.resting) return false;
  if (quiet >= (patience.ticking ?? Infinity)) return true;
  return subject.members.every(({ pid, state }) => {
    const sleep = state === 'stopped' ? Infinity : sleepOf(pid, patience.limit);
    return sleep === undefined ? quiet >= patience.blind : sleep > patience.limit;
  });
}

function stateOf({ inspection, members }: Subject): string {
  const processes = members.map(({ pid, state }) => `${pid} ${state}`);
  return [inspection.outputSize, inspection.termiosIfOpen()?.save(), ...processes].join();
}

/** Keeps looking until `done` is true, the job is at rest, or the patience is used up. */
export async function watch(
  subject: Subject,
  patience: Patience,
  done: () => boolean = () => false,
): Promise<'done' | 'at rest' | 'active'> {
  const end = now() + (patience.most ?? 2 * patience.limit);
  let [state, last, quiet, counted, rests] = ['', now(), 0, 0, 0];
  for (; ; await pause(counted < EAGER ? POLL : SLOW_POLL)) {
    await subject.look();
    if (done()) return 'done';
    const busy = subject.members.some((one) => one.busy && !waitsForStoppedChild(subject, one.pid));
    const [step, fresh] = [now() - last, stateOf(subject)];
    // If we were kept from looking for long, the job may have been kept from running too.
    const seen = busy ? 0 : Math.min(step, 2 * SLOW_POLL);
    quiet = busy || fresh !== state ? 0 : quiet + seen;
    [state, last, counted] = [fresh, last + step, counted + seen];
    // A time-out that has run out since the look no longer shows. Only the next look tells what it led to.
    rests = isAtRest(subject, quiet, patience) ? rests + 1 : 0;
    if (rests === 2) return 'at rest';
    if (rests === 0 && (counted >= patience.limit || last >= end)) return 'active';
  }
}

/** A parent in vfork can neither stop nor go on while its child is stopped. */
export const waitsForStoppedChild = ({ members }: Subject, parent: number): boolean =>
  members.some(({ pid, uninterruptible }) => pid === parent && uninterruptible) &&
  members.some(({ ppid, state }) => ppid === parent && state === 'stopped');

/** Waits out a time, whatever the job does. */
export const forTime = (limit: number, most = 2 * limit): Patience => ({
  resting: Infinity,
  blind: Infinity,
  limit,
  most,
});
