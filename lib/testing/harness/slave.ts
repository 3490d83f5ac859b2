import { closeSync, constants, openSync } from 'node:fs';
import { addon } from '../../base';
import type { Pty } from '../../termios';

/** Our way to a job's terminal: a descriptor that we keep, or else one that is opened for each use. */
export class Slave {
  readonly #path: string;
  #fd: number | undefined;

  constructor({ slave, path }: Pty) {
    this.#fd = slave;
    this.#path = path;
  }

  get isKept(): boolean {
    return this.#fd !== undefined;
  }

  use<T>(action: (fd: number) => T): T {
    if (this.#fd !== undefined) return action(this.#fd);
    const fd = openSync(this.#path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    try {
      return action(fd);
    } finally {
      closeSync(fd);
    }
  }

  release(): void {
    if (this.#fd !== undefined) addon().close(this.#fd);
    this.#fd = undefined;
  }
}
