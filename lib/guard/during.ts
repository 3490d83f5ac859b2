import type { ChildProcess } from 'node:child_process';
import { isThenable } from '../base';

/** By its shape, since node:child_process need not be loaded. */
function isRunningChild(value: unknown): value is ChildProcess {
  const { spawnfile, pid, exitCode, signalCode } = (value ?? {}) as Partial<ChildProcess>;
  return spawnfile !== undefined && pid !== undefined && exitCode === null && signalCode === null;
}

/** Runs `action`, and calls `end` after it, or after the promise or the child process that it returns has ended. */
export function during<T>(action: () => T, end: () => void): T {
  let pending = false;
  try {
    const result = action();
    if (!isThenable(result)) {
      if (isRunningChild(result)) {
        pending = true;
        result.once('exit', end);
      }
      return result;
    }
    // A plain promise is replaced, so that a rejection which no one handles is still reported. Any
    // other, such as execa's subprocess, keeps its members.
    const plain = result.constructor?.name === 'Promise' && Object.keys(result).length === 0;
    const settled = plain ? Promise.resolve(result).finally(end) : result;
    if (!plain) result.then(end, end);
    pending = true;
    return settled as T;
  } finally {
    if (!pending) end();
  }
}
