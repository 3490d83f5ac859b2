// Keeps Node's streams off a terminal while someone else reads it.
import type { ReadStream } from 'node:tty';
import { addon } from '../base';
import { holdBunStdin } from './bun-stdin';
import { handleOf, observeReaders, observeSwitches, terminalStreams } from './read-streams';
import { isBun } from './runtime';

interface Handle {
  /** Whether the stream wants to read. Node's net.js keeps this up to date. */
  reading: boolean;
  readStart(): number;
  readStop?: () => number;
  setBlocking(blocking: boolean): number;
}

const stopped = new Map<ReadStream, { holders: number; start: () => void }>();

/** Not `pause()`: a paused stream still reads a chunk ahead (Node's maybeReadMore_), and a 'readable' listener reads on. */
function stop(stream: ReadStream): () => void {
  if (isBun && handleOf(stream) === 0 && stream === process.stdin) return holdBunStdin(stream);
  const handle = (stream as { _handle?: Handle })._handle;
  if (!handle?.readStop) {
    // Another runtime.
    if (!stream.readableFlowing) return () => undefined;
    stream.pause();
    return () => stream.resume();
  }
  const nonBlocking = addon().isNonBlocking(handleOf(stream));
  handle.readStop();
  handle.readStart = () => 0;
  return () => {
    Reflect.deleteProperty(handle, 'readStart');
    if (stream.destroyed) return;
    // A child that inherits stdin makes it blocking, for us too (libuv's uv__process_child_init).
    if (nonBlocking) handle.setBlocking(false);
    if (handle.reading) handle.readStart();
  };
}

/**
 * Keeps every stream but `own` from reading a terminal, new ones too, until the result is called.
 *
 * @param unknownToo Also those that do not tell their descriptor. Under Deno, only stdin does.
 */
export function holdInput(fd: number, own?: ReadStream, unknownToo = false): () => void {
  const mayRead = (handle: number): boolean =>
    handle < 0 ? unknownToo : addon().sameTerminal(fd, handle);
  const held = new Set<ReadStream>();
  const hold = (stream: ReadStream): void => {
    if (stream === own || held.has(stream) || !mayRead(handleOf(stream))) return;
    held.add(stream);
    const entry = stopped.get(stream) ?? { holders: 0, start: stop(stream) };
    entry.holders++;
    stopped.set(stream, entry);
  };
  terminalStreams().forEach(hold);
  const unobserve = observeReaders(hold);
  return () => {
    unobserve();
    for (const [stream, entry] of stopped) {
      if (!held.has(stream) || --entry.holders > 0) continue;
      stopped.delete(stream);
      entry.start();
    }
  };
}

/** Puts off each `setRawMode` on a terminal until the result is called. `isRaw` changes at once. */
export function postponeRawMode(fd: number): () => void {
  const postponed = new Map<ReadStream, { mode: unknown; real: object }>();
  const observer = {
    before(stream: ReadStream, mode: unknown): boolean {
      const { isRaw, rawMode } = stream as ReadStream & { rawMode?: unknown };
      const named = rawMode !== undefined;
      // Node is left to refuse a mode that it does not know.
      if (named && typeof mode === 'string' && mode !== 'raw' && mode !== 'io') return false;
      if (!addon().sameTerminal(fd, handleOf(stream))) return false;
      const real = postponed.get(stream)?.real ?? { isRaw, ...(named && { rawMode }) };
      postponed.set(stream, { mode, real });
      stream.isRaw = Boolean(mode);
      if (named) Object.assign(stream, { rawMode: stream.isRaw && (mode === 'io' ? 'io' : 'raw') });
      return true;
    },
  };
  const unobserve = observeSwitches(observer);
  return () => {
    unobserve();
    for (const [stream, { mode, real }] of postponed) {
      if (!stream.destroyed) Object.assign(stream, real).setRawMode(mode as boolean);
    }
  };
}
