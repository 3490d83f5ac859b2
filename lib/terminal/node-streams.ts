// Node's own hold on a terminal: its read streams, and their raw mode.
import type { ReadStream } from 'node:tty';
import { addon } from '../base';
import { constants, tcgetattr, tcsetattr, type Termios } from '../termios';
import { threads, tty } from './builtins';
import { inBackground } from './foreground';

/** The descriptor that a stream really reads, for libuv reopens a terminal if it can. -1 once it is closed. */
export function handleOf(stream: ReadStream): number {
  const { _handle, fd = -1 } = stream as { _handle?: { fd?: number } | null; fd?: number };
  return stream.destroyed ? -1 : (_handle?.fd ?? fd);
}

/** The open streams that read any terminal. */
export function terminalStreams(): ReadStream[] {
  const active = (process as { _getActiveHandles?: () => object[] })._getActiveHandles?.() ?? [];
  // Touching process.stdin would create it, and make descriptor 0 non-blocking. If it is already, no harm is done.
  // Bun does neither that nor list its handles.
  const harmless = addon().isNonBlocking(0) || 'bun' in process.versions;
  const hasStdin = harmless && threads().isMainThread && tty().isatty(0);
  return [...new Set(hasStdin ? [process.stdin, ...active] : active)].filter(
    (stream): stream is ReadStream => 'setRawMode' in stream && stream instanceof tty().ReadStream,
  );
}

/** The streams that read one terminal. */
export function streamsOn(fd: number): ReadStream[] {
  return terminalStreams().filter((stream) => addon().sameTerminal(fd, handleOf(stream)));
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
