// Two dependencies may each bring a ttysig of their own. Only one can have the signal handlers and
// the streams, so the copy that is loaded first leads, and the others call it.
import { addon, isSupported, packageRoot } from '../base';
import { modules } from './builtins';
import { configure, preserveOnExit } from './configure';
import { claimForeground } from './foreground';
import { signalKeys } from './keys/signal-keys';
import { lendTerminal } from './lend';
import { protect } from './protect';
import { readSecret } from './secret';
import { watchStreams } from './streams';
import { suspend } from './suspend';

const LEADER = Symbol.for('ttysig.leader');

/**
 * What a leader offers at `process[LEADER]`. Its calls are the public ones, so they keep their
 * meaning. A release that adds a call or an option raises `version`, and looks at the leader's.
 */
const own = {
  version: 1,
  claimForeground,
  configure,
  lendTerminal,
  preserveOnExit,
  protect,
  readSecret,
  signalKeys,
  suspend,
};

const published = (): typeof own | undefined => Reflect.get(process, LEADER) as typeof own;

/** Each thread has its own `process`, so the addons agree on a package, and loading it makes it lead here. */
function followOtherThreads(): void {
  try {
    const folder = addon().electLeader(packageRoot);
    if (folder !== packageRoot) modules().createRequire(`${folder}/`)(folder);
  } catch {
    // Only its addon is on disk, or we may not read it. This thread then has guards of its own.
  }
}

function lead(): void {
  Object.defineProperty(process, LEADER, { value: own, configurable: true });
  watchStreams();
}

if (isSupported && !published()) followOtherThreads();
if (isSupported && !published()) lead();

export const leader: typeof own = published() ?? own;
