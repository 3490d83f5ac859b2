// After a hang-up, a write or a `setRawMode` fails. That error would end the program in the
// middle of its SIGHUP listener's work.
import { isatty, type ReadStream, WriteStream } from 'node:tty';
import { addon, isOneOf } from '../../base';
import { prepareGuards } from '../node/hooks';
import { observeSwitches } from '../node/streams';
import { undoAll, type Unwrap, wrap } from '../node/wrap';

/** For how long, in milliseconds. A program that only ignores SIGHUP still ends by such an error. */
const GRACE = 30_000;

/** What a write then fails with: on FreeBSD the second, and on NetBSD at times the third. */
const ERRORS = ['EIO', 'ENXIO', 'EBADF'];

const isLive = (fd: number): boolean => addon().isLiveTerminal(fd);

export function outliveHangUp(): Unwrap {
  const terminals = [0, 1, 2].filter((fd) => isatty(fd));
  let hadListener = false;
  let until: number | undefined;

  const isExcused = (stream: ReadStream | WriteStream): boolean => {
    if (!hadListener && process.listenerCount('SIGHUP') === 0) return false;
    const { fd = -1 } = stream as { fd?: number };
    if (!terminals.includes(fd) || isLive(fd)) return false;
    // Node 20 aborts at exit if it cannot restore the terminal, which our hooks prevent.
    prepareGuards();
    until ??= performance.now() + GRACE;
    return performance.now() < until;
  };

  return undoAll(
    // A listener that was added with `once` is gone by the time it runs.
    wrap(process, 'removeListener', (_, [event]: unknown[], call) => {
      hadListener ||= event === 'SIGHUP' && !terminals.every(isLive);
      return call();
    }),
    wrap(WriteStream.prototype, 'emit', (stream: WriteStream, [event, error]: unknown[], call) => {
      const lost =
        event === 'error' && isOneOf(ERRORS, (error as NodeJS.ErrnoException | undefined)?.code);
      return lost && stream.listenerCount('error') === 0 && isExcused(stream) ? false : call();
    }),
    observeSwitches({ before: (stream) => isExcused(stream) }),
  );
}
