import type { Guard } from '../types';

/** A guard that is active until its first `restore()`, which calls `end`. */
export function guardEndedBy(end: (() => void) | undefined): Guard {
  const restore = (): void => {
    const once = end;
    end = undefined;
    once?.();
  };
  return {
    get active(): boolean {
      return end !== undefined;
    },
    restore,
    [Symbol.dispose]: restore,
  };
}
