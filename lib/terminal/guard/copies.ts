// Two dependencies may each bring a ttysig of their own. Only one can have the signal handlers and
// the streams, so the copy that is loaded first leads, and the others call it.
import { createRequire } from 'node:module';
import { addon, binaries, isSupported } from '../../base';
import { watchStreams } from '../node/streams';

const LEADER = Symbol.for('ttysig.leader');

const published = (): unknown => Reflect.get(process, LEADER);

/** Each thread has its own `process`, so the addons agree on a package, and loading it makes it lead here. */
function followOtherThreads(): void {
  try {
    const { folder, root = folder } = binaries();
    const leading = addon().electLeader(root);
    if (leading !== root) createRequire(`${leading}/`)(leading);
  } catch {
    // Only its addon is on disk, or we may not read it. This thread then has guards of its own.
  }
}

/** The calls of the copy that leads. If this copy is the first, they are `own`. */
export function electLeader<Calls extends { version: number }>(own: Calls): Calls {
  if (isSupported && !published()) followOtherThreads();
  if (isSupported && !published()) {
    Object.defineProperty(process, LEADER, { value: own, configurable: true });
    watchStreams();
  }
  return (published() as Calls | undefined) ?? own;
}
