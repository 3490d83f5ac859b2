// Two dependencies may each bring a ttysig of their own. Only one can have the signal handlers and
// the streams, so the copy that is loaded first leads, and the others call it.
import { addon, binaries, isSupported, modules } from '../base';
import type * as Calls from './calls';
import { later } from './later';
import { addProtection } from './protect';
import { watchStreams } from './streams';

const LEADER = Symbol.for('ttysig.leader');

const passOn = <Name extends keyof typeof Calls>(name: Name): (typeof Calls)[Name] =>
  ((...args: unknown[]): unknown =>
    Reflect.apply(later()[name], undefined, args)) as (typeof Calls)[Name];

/**
 * What a leader offers at `process[LEADER]`. Its calls are the public ones, so they keep their
 * meaning. A release that adds a call or an option raises `version`, and looks at the leader's.
 */
const own = {
  version: 1,
  claimForeground: passOn('claimForeground'),
  configure: passOn('configure'),
  lendTerminal: passOn('lendTerminal'),
  preserveOnExit: passOn('preserveOnExit'),
  protect: addProtection,
  readSecret: passOn('readSecret'),
  signalKeys: passOn('signalKeys'),
  suspend: passOn('suspend'),
};

const published = (): typeof own | undefined => Reflect.get(process, LEADER) as typeof own;

/** Each thread has its own `process`, so the addons agree on a package, and loading it makes it lead here. */
function followOtherThreads(): void {
  try {
    const { folder, root = folder } = binaries();
    const leading = addon().electLeader(root);
    if (leading !== root) modules().createRequire(`${leading}/`)(leading);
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
