// Two dependencies may each bring a ttysig of their own. Only one can have the signal handlers and
// the streams, so the copy that is loaded first leads, and the others call it.
import { createRequire } from 'node:module';
import { addon, binaries, isSupported } from '../base';
import { watchStreams } from '../node/read-streams';

const LEADER = Symbol.for('ttysig.leader');

let leading = false;

/** Whether it is this copy that leads. */
export const isLeading = (): boolean => leading;

const published = (): unknown => Reflect.get(process, LEADER);

/** Each thread has its own `process`, so the addons agree on a package, and loading it makes it lead here. */
function followOtherThreads(): void {
  try {
    const { folder, root = folder } = binaries();
    const elected = addon().electLeader(root);
    if (elected !== root) createRequire(`${elected}/`)(elected);
  } catch {
    // Only its addon is on disk, or we may not read it. This thread then has guards of its own.
  }
}

/** The calls of the copy that leads. If this copy is the first, they are `own`. */
export function electLeader<Calls extends { version: number }>(own: Calls): Calls {
  if (isSupported && !published()) followOtherThreads();
  if (isSupported && !published()) {
    Object.defineProperty(process, LEADER, { value: own, configurable: true });
    leading = true;
    watchStreams();
  }
  return (published() as Calls | undefined) ?? own;
}

const LAUNCHER = Symbol.for('ttysig.launcher');

/** The same for `spawnForeground`, which a leader of the first release does not have. */
export function electLauncher<Call>(own: Call): Call {
  if (isSupported && !Reflect.has(process, LAUNCHER))
    Object.defineProperty(process, LAUNCHER, { value: own, configurable: true });
  return (Reflect.get(process, LAUNCHER) as Call | undefined) ?? own;
}

/**
 * Has the copy that leads lend the terminal, until the result is called. Such a loan keeps SIGINT, SIGQUIT and SIGTSTP
 * from our listeners, so a launcher does not pass those on from a `kill`.
 */
export function lendThroughLeader(): () => void {
  const ends: (() => void)[] = [];
  // Not a promise, so that the loan is over when the call returns.
  const untilCalled = { then: (end: () => void) => ends.push(end) };
  (published() as { lendTerminal(action: () => unknown): unknown }).lendTerminal(() => untilCalled);
  return () => ends.forEach((end) => end());
}
