// Bun and Deno manage signal handlers in ways that a guard cannot wholly follow.
import { addon, threads } from '../base';

export const isNode = !('bun' in process.versions || 'deno' in process.versions);
/** The addon is asked first, because node:worker_threads is slow to load. */
export const isMainThread = (): boolean => addon().isFirstThread() || threads().isMainThread;
export const isNodeMainThread = (): boolean => isNode && isMainThread();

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
