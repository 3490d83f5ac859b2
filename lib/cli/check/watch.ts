// How long a program is watched.
import { setTimeout as pause } from 'node:timers/promises';
import { now } from '../../base';
import { type IdleLimits, IdleDetector } from '../../testing/inspection';
import type { ProgramRun } from './program-run';

/** In milliseconds. Time in which a process wants the processor does not count towards `limit`. */
export interface WatchLimits extends IdleLimits {
  /** The longest by the clock, but for the time that we miss of a quiet job. Twice `limit` by default. */
  wall?: number;
}

/** The pause between two samples, at first and after `EAGER`. */
const [POLL, SLOW_POLL, EAGER] = [10, 25, 500];

/** Takes samples until `done` is true, the job is idle, or a limit is reached. */
export async function watch(
  run: ProgramRun,
  limits: WatchLimits,
  done: () => boolean = () => false,
): Promise<'done' | 'idle' | 'active'> {
  const end = now() + (limits.wall ?? 2 * limits.limit);
  const detector = new IdleDetector(limits);
  for (; ; await pause(detector.idleTime < EAGER ? POLL : SLOW_POLL)) {
    await run.sample();
    if (done()) return 'done';
    const busy = run.members.some((one) => one.busy && !waitsForStoppedChild(run, one.pid));
    const activity = `${run.record.output.end} ${run.inspection.termiosIfOpen()?.save()}`;
    if (detector.sample(run.members, busy, activity)) return 'idle';
    const isLate = detector.idleTime >= limits.limit || now() >= end + detector.missed;
    if (isLate && detector.idleSamples === 0) return 'active';
  }
}

/** A parent in vfork can neither stop nor go on while its child is stopped: vfork(2). */
export const waitsForStoppedChild = ({ members }: ProgramRun, parent: number): boolean =>
  members.some(({ pid, uninterruptible }) => pid === parent && uninterruptible) &&
  members.some(({ ppid, state }) => ppid === parent && state === 'stopped');

/** Waits out a time, whatever the job does. */
export const forTime = (limit: number, wall = 2 * limit): WatchLimits => ({
  quiet: Infinity,
  fallback: Infinity,
  limit,
  wall,
});
