import timers from 'node:timers';

// Taken at import, and not from the globals, so that a test's fake timers leave ours alone.
export const { setTimeout, clearTimeout, setImmediate, setInterval, clearInterval } = timers;

/** Milliseconds on a clock that never goes back. Fake timers replace `Date` and `hrtime`, but not this. */
export const now = (): number => process.uptime() * 1000;
