// The readers of Bun and Deno that holdInput cannot stop, as far as JavaScript can see them.
import type { ReadStream } from 'node:tty';
import { addon } from '../base';
import { streamsOn } from './read-streams';
import { isBun } from './runtime';

declare const Bun: { stdin: { stream(): { locked: boolean } } };
declare const Deno: { stdin: { readable: { locked: boolean } } };

/** Whether the program has a reader of the runtime's own stream for stdin, and that is this terminal. */
export const hasWebReader = (fd: number): boolean =>
  addon().sameTerminal(fd, 0) && (isBun ? Bun.stdin.stream() : Deno.stdin.readable).locked;

/** Bun's tty.ReadStream, stdin aside, is an fs.ReadStream. Its read waits in a thread, and cannot be called off. */
export function hasWaitingStream(fd: number): boolean {
  const waits = (stream: ReadStream): boolean =>
    !Object.hasOwn(stream, '_read') &&
    (Reflect.get(stream, '_readableState') as { reading: boolean }).reading;
  return isBun && streamsOn(fd).some(waits);
}
