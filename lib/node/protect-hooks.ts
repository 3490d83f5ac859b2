// What protect() alone needs to hear of from Node's streams and from the process.
import { ReadStream, WriteStream } from 'node:tty';
import { undoAll, type Unwrap, wrapMethod } from './wrap';

/** Calls `observer` before a terminal's stream gets a listener for 'resize'. */
export function observeResizeListeners(observer: (stream: WriteStream) => void): Unwrap {
  const wrap = (method: 'on' | 'addListener' | 'prependListener'): Unwrap =>
    wrapMethod(WriteStream.prototype, `WriteStream.${method}`, (self: WriteStream, args, call) => {
      if (args[0] === 'resize') observer(self);
      return call();
    });
  return undoAll(wrap('on'), wrap('addListener'), wrap('prependListener'));
}

/** Calls `observer` after a terminal's stream may have begun or ceased to read. */
export function observeFlow(observer: () => void): Unwrap {
  const wrap = (method: 'pause' | 'resume' | 'removeListener' | 'off'): Unwrap =>
    wrapMethod(ReadStream.prototype, `ReadStream.${method}`, (_, __, call) => {
      const result = call();
      observer();
      return result;
    });
  return undoAll(wrap('pause'), wrap('resume'), wrap('removeListener'), wrap('off'));
}

/** Passes each chunk that a stream reads from a terminal through `filter`. */
export const filterInput = (filter: (stream: ReadStream, chunk: unknown) => unknown): Unwrap =>
  wrapMethod(ReadStream.prototype, 'ReadStream.push', (stream: ReadStream, args: unknown[], call) =>
    call([filter(stream, args[0]), args[1]]),
  );

/** Hands each 'error' of a terminal's write stream to `hold`. If that returns true, it may `emit` it later. */
export const interceptWriteErrors = (
  hold: (stream: WriteStream, error: unknown, emit: () => unknown) => boolean,
): Unwrap =>
  wrapMethod(WriteStream.prototype, 'WriteStream.emit', (stream: WriteStream, args, call) =>
    args[0] === 'error' && hold(stream, args[1], call) ? false : call(),
  );

/** Calls `observer` before the process loses a listener. */
export const observeListenerRemoval = (observer: (event: unknown) => void): Unwrap =>
  wrapMethod(process, 'process.removeListener', (_, args: unknown[], call) => {
    observer(args[0]);
    return call();
  });
