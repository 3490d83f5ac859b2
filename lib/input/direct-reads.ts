// Reads a secret under Bun and Deno. Their streams cannot be told to stop at the end of a line, and
// a program there has readers that cannot be held.
import { closeSync, read, readSync } from 'node:fs';
import { Readable } from 'node:stream';
import { isatty } from 'node:tty';
import { addon, clearInterval, failure, now, setInterval, setTimeout } from '../base';
import { constants, inBackground, tcgetattr, tcsetattr } from '../termios';
import { hasWaitingStream, hasWebReader } from '../node/unheld-readers';

/** In milliseconds: between two looks for input, and the longest wait for a thread to begin or end its read. */
const [POLL, THREAD_GRACE] = [10, 1000];

export interface DirectReads {
  /** It closes the descriptor when it is destroyed. */
  lines: Readable;
  /**
   * Resolves once what is typed comes to us, and rejects if it would go to another reader.
   *
   * @param probe A non-blocking descriptor of the terminal.
   */
  start: (probe: number) => Promise<void>;
}

export interface ByteTaker {
  /** Is called before each byte. */
  before: () => void;
  /** Returns whether to go on. */
  take: (byte: number) => boolean;
}

const delay = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** With a limit, since a sandbox need not treat reads as Linux does. */
async function until(condition: () => boolean): Promise<void> {
  for (const end = now() + THREAD_GRACE; !condition() && now() < end;) await delay(1);
}

const refusal = (reader: string): Error =>
  failure(
    'BUSY',
    `The secret could go to ${reader}, which ttysig cannot stop. Read input through process.stdin instead.`,
  );

const WAITING_READ = 'a read that is waiting on the terminal';

const isRetried = (error: unknown): boolean =>
  ['EAGAIN', 'EINTR'].includes((error as NodeJS.ErrnoException).code ?? '');

/**
 * For Linux, where a read that waits keeps all other readers out (the lock in its n_tty_read). So ours waits
 * in a thread before the question shows.
 */
export function readInThread(fd: number): DirectReads {
  const buffer = Buffer.alloc(4096);
  let waiting = false;
  const lines = new Readable({
    read: () => undefined,
    destroy(error, done) {
      if (!waiting) return (closeSync(fd), done(error));
      // Or it would take the next reader's line. Any tcsetattr wakes it: n_tty_set_termios.
      addon().setNonBlocking(fd);
      if (isatty(fd) && !inBackground(fd)) tcsetattr(fd, constants.TCSANOW, tcgetattr(fd));
      void until(() => !waiting).then(() => done(error));
    },
  });
  const next = (): void => {
    if (lines.destroyed) return;
    waiting = true;
    read(fd, buffer, 0, buffer.length, null, (error, size) => {
      waiting = false;
      if (lines.destroyed) return closeSync(fd);
      if (error) return isRetried(error) ? next() : void lines.destroy(error);
      lines.push(size > 0 ? Buffer.from(buffer.subarray(0, size)) : null);
      if (size > 0) next();
    });
  };
  const start = async (probe: number): Promise<void> => {
    // The hold takes a tick, and a read that the program has just asked for has to reach its thread.
    await delay(POLL);
    // In the background the reader is the shell, and even this look would stop us.
    if (!inBackground(probe) && (addon().isBeingRead(probe) || hasWaitingStream(probe)))
      throw refusal(WAITING_READ);
    next();
    await until(() => !waiting || inBackground(probe) || addon().isBeingRead(probe));
  };
  return { lines, start };
}

/** For the systems where we edit the line. In this thread, so that no byte is under way when a signal key comes. */
export function readByPolling(fd: number, { before, take }: ByteTaker): DirectReads {
  const buffer = Buffer.alloc(1);
  let timer: NodeJS.Timeout | undefined;
  const lines = new Readable({
    read: () => undefined,
    destroy: (error, done) => (clearInterval(timer), closeSync(fd), done(error)),
  });
  const refuseRivals = (): void => {
    if (hasWebReader(fd)) throw refusal("the reader of stdin's web stream");
    if (hasWaitingStream(fd)) throw refusal(WAITING_READ);
  };
  const poll = (): void => {
    try {
      refuseRivals();
      for (let goOn = true; goOn;) {
        before();
        const ended = readSync(fd, buffer, 0, 1, null) === 0;
        if (ended) lines.push(null);
        goOn = !ended && take(buffer[0] ?? 0);
      }
      clearInterval(timer);
    } catch (error) {
      if (isRetried(error)) return;
      // What is unread is the rest of the secret.
      if (!inBackground(fd)) addon().tcflush(fd, constants.TCIFLUSH);
      lines.destroy(error as Error);
    }
  };
  const start = async (): Promise<void> => {
    // The hold takes a tick.
    await delay(0);
    if (lines.destroyed) return;
    refuseRivals();
    addon().setNonBlocking(fd);
    timer = setInterval(poll, POLL);
  };
  return { lines, start };
}
