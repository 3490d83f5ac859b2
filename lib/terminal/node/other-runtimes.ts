// Bun and Deno manage signal handlers in ways that a guard cannot wholly follow.
import { isMainThread } from 'node:worker_threads';

export const isNode = !('bun' in process.versions || 'deno' in process.versions);
export const isNodeMainThread = isNode && isMainThread;

function shortfall(signal: string): string | undefined {
  if ('deno' in process.versions) {
    return `Under Deno, a listener for ${signal} keeps guards from acting on it, and on SIGHUP, SIGINT and SIGTERM. Call guard.restore() in listeners for those.`;
  }
  if ('bun' in process.versions && !['SIGCHLD', 'SIGCONT', 'SIGWINCH'].includes(signal)) {
    return `Under Bun, guards do not act if a ${signal} listener removes itself and raises the signal again. Call guard.restore() first.`;
  }
  return undefined;
}

let warned = false;

/** Warns, once, if a listener for this event weakens the guards. */
export function warnOfListener(event: string | symbol): void {
  const message = !warned && String(event).startsWith('SIG') && shortfall(String(event));
  if (!message) return;
  warned = true;
  process.emitWarning(message, { code: 'ERR_TTYSIG_UNSUPPORTED' });
}
