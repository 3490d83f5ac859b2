import {
  clearImmediate as nodeClearImmediate,
  clearInterval as nodeClearInterval,
  clearTimeout as nodeClearTimeout,
  setImmediate as nodeSetImmediate,
  setInterval as nodeSetInterval,
  setTimeout as nodeSetTimeout,
} from 'node:timers';

// Taken at import, and not from the globals, so that a test's fake timers leave ours alone.
export const [setTimeout, clearTimeout] = [nodeSetTimeout, nodeClearTimeout];
export const [setInterval, clearInterval] = [nodeSetInterval, nodeClearInterval];
export const [setImmediate, clearImmediate] = [nodeSetImmediate, nodeClearImmediate];

/** Milliseconds on a clock that never goes back. Fake timers replace `Date` and `hrtime`, but not this. */
export const now = (): number => process.uptime() * 1000;
