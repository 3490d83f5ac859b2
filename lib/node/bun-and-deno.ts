// Bun and Deno manage signal handlers in ways that a guard cannot wholly follow.
import { isOwnListener } from './listen';
import { isBun } from './runtime';

function limitation(signal: string): string | undefined {
  if ('deno' in process.versions) {
    return `Under Deno, a listener for ${signal} keeps guards from acting on it, and on SIGHUP, SIGINT and SIGTERM. Call guard.restore() in listeners for those.`;
  }
  if (isBun && !['SIGCHLD', 'SIGCONT', 'SIGWINCH'].includes(signal)) {
    return `Under Bun, guards do not act if a ${signal} listener removes itself and raises the signal again. Call guard.restore() first.`;
  }
  return undefined;
}

let warned = false;

/**
 * signal-exit, which most prompt libraries bring, counts a signal's listeners from its own. Those are
 * not the program's, so its author could do nothing about a warning.
 */
const isSignalExits = (listener: unknown): boolean => String(listener).includes('.listeners(');

/** Warns, once, if this listener weakens the guards. */
export function warnOfListener(event: string | symbol, listener: unknown): void {
  const message = !warned && String(event).startsWith('SIG') && limitation(String(event));
  if (!message || isOwnListener(listener) || isSignalExits(listener)) return;
  warned = true;
  process.emitWarning(message, { code: 'ERR_TTYSIG_UNSUPPORTED' });
}
