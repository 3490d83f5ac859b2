import timers from 'node:timers';

// Taken at import, and not from the globals, so that a test's fake timers leave the harness alone.
export const { setTimeout, clearTimeout, setImmediate } = timers;
