import { closeSync, constants, openSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { addon } from '../../base';
import { openpty, type Pty, type PtyOptions } from '../../termios';

/**
 * Opens a pty, and fills those of descriptors 0 to 2 that the test has closed. The caller closes `spare`.
 * One of ours there would pass for a standard stream, and libuv closes no such one (uv__stream_close).
 */
export function openHighPty(options: PtyOptions, spare: number[]): Pty {
  for (;;) {
    const pty = openpty(options);
    if (pty.master > 2) return pty;
    spare.push(pty.master, pty.slave);
  }
}

/** Our way to a job's terminal: a descriptor that we keep, or else one that is opened for each use. */
export class Slave {
  readonly #path: string;
  #fd: number | undefined;

  /** It takes the pty's slave over, or adds it to `spare`. */
  constructor({ slave, path }: Pty, spare: number[]) {
    if (!isMainThread) spare.push(slave);
    this.#path = path;
    // When a worker ends, Node closes what fs has opened there: `trackUnmanagedFds` in its docs.
    this.#fd = isMainThread ? slave : this.#open();
  }

  get isKept(): boolean {
    return this.#fd !== undefined;
  }

  use<T>(action: (fd: number) => T): T {
    if (this.#fd !== undefined) return action(this.#fd);
    const fd = this.#open();
    try {
      return action(fd);
    } finally {
      closeSync(fd);
    }
  }

  release(): void {
    if (this.#fd === undefined) return;
    if (isMainThread) addon().close(this.#fd);
    else closeSync(this.#fd);
    this.#fd = undefined;
  }

  #open(): number {
    return openSync(this.#path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  }
}
