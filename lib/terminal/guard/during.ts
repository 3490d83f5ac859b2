import { isThenable } from '../../base';

/** Runs `action`, and calls `end` after it, or after the promise that it returns has settled. */
export function during<T>(action: () => T, end: () => void): T {
  let pending = false;
  try {
    const result = action();
    if (!isThenable(result)) return result;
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
