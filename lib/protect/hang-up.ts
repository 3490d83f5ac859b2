// After a hang-up, a write or a `setRawMode` fails. That error would end the program in the
// middle of its SIGHUP listener's work, so it is held back for a while.
import { isatty, type ReadStream, type WriteStream } from 'node:tty';
import { addon, isOneOf, setTimeout } from '../base';
import { prepareGuards } from '../node/process-hooks';
import { observeSwitches } from '../node/read-streams';
import { interceptWriteErrors, observeListenerRemoval } from '../node/protect-hooks';
import { undoAll, type Unwrap } from '../node/wrap';

/**
 * For how long, in milliseconds. Some programs go on after a SIGHUP, as nodemon does, and only that
 * error ends them. They must not stay behind, with their ports, for longer than a user would notice.
 */
const GRACE = 2000;

/** What a write then fails with: on FreeBSD the second, and on NetBSD at times the third. */
const ERRORS = ['EIO', 'ENXIO', 'EBADF'];

const isLive = (fd: number): boolean => addon().isLiveTerminal(fd);

export function outliveHangUp(): Unwrap {
  const terminals = [0, 1, 2].filter((fd) => isatty(fd));
  let hadListener = false;
  let timer: NodeJS.Timeout | undefined;
  let isOver = false;
  let emitFirstError: (() => unknown) | undefined;

  const endGrace = (): void => {
    isOver = true;
    emitFirstError?.();
  };

  const mayHoldError = (stream: ReadStream | WriteStream): boolean => {
    if (!hadListener && process.listenerCount('SIGHUP') === 0) return false;
    const { fd = -1 } = stream as { fd?: number };
    if (!terminals.includes(fd) || isLive(fd)) return false;
    // Node 20 aborts at exit if it cannot restore the terminal (ResetStdio), which our hooks prevent.
    prepareGuards();
    timer ??= setTimeout(endGrace, GRACE).unref();
    return !isOver;
  };

  return undoAll(
    // A listener that was added with `once` is gone by the time it runs (Node's onceWrapper). Under Bun we miss it.
    observeListenerRemoval((event) => {
      hadListener ||= event === 'SIGHUP' && !terminals.every(isLive);
    }),
    interceptWriteErrors((stream, error, emit) => {
      const lost = isOneOf(ERRORS, (error as NodeJS.ErrnoException | undefined)?.code);
      if (!lost || stream.listenerCount('error') > 0 || !mayHoldError(stream)) return false;
      emitFirstError ??= emit;
      return true;
    }),
    // This error does not come later, since its caller may be about to catch it.
    observeSwitches({ before: (stream) => mayHoldError(stream) }),
  );
}
