// Node's own hold on a terminal: its read streams, and their raw mode.
import type { ReadStream } from 'node:tty';
import { addon, constants, tcgetattr, tcsetattr, type Termios } from '../termios';
import { threads, tty } from './builtins';
import { inBackground } from './foreground';

/** The descriptor that a stream really reads. libuv reopens a terminal if it can. */
export function handleOf(stream: unknown): number | undefined {
  const fd = (stream as { _handle?: { fd?: unknown } | null })._handle?.fd;
  return typeof fd === 'number' && fd >= 0 ? fd : undefined;
}

/** The streams that read a terminal. */
export function streamsOn(fd: number): ReadStream[] {
  const native = addon();
  const active = (process as { _getActiveHandles?: () => unknown[] })._getActiveHandles?.() ?? [];
  // Touching process.stdin would create it, and make descriptor 0 non-blocking. If it is already, no harm is done.
  const hasStdin = threads().isMainThread && native.sameTerminal(fd, 0) && native.isNonBlocking(0);
  return [...new Set(hasStdin ? [process.stdin, ...active] : active)].filter(
    (stream): stream is ReadStream =>
      stream instanceof Object &&
      'setRawMode' in stream &&
      stream instanceof tty().ReadStream &&
      native.sameTerminal(fd, handleOf(stream) ?? (stream === process.stdin ? 0 : -1)),
  );
}

/** The stream that has a terminal in raw mode, if we are free to switch that. */
export function rawStreamOn(fd: number): ReadStream | undefined {
  const stream = streamsOn(fd).find(({ isRaw }) => isRaw);
  // A terminal that has hung up is no tty any more.
  return stream && tty().isatty(fd) && !inBackground(fd) ? stream : undefined;
}

/** Runs `action` with raw mode off. libuv then remembers what `action` leaves as the state to go back to. */
export function withoutRawMode<T>(stream: ReadStream, action: () => T): T {
  stream.setRawMode(false);
  try {
    return action();
  } finally {
    stream.setRawMode(true);
  }
}

/** The state that `setRawMode(false)` would bring. Only libuv knows it, and tells it no other way. */
export function stateUnderRawMode(stream: ReadStream, fd: number): Termios {
  const current = tcgetattr(fd);
  const cooked = withoutRawMode(stream, () => tcgetattr(fd));
  tcsetattr(fd, constants.TCSANOW, current);
  return cooked;
}
