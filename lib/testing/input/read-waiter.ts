// Keeps keys apart. A person types more slowly than a program reads, so each key comes in a read of its own.
import { addon, now, setTimeout } from '../../base';
import { constants, type Termios } from '../../termios';
import type { Harness } from '../harness/harness';

/** How long earlier input may stay unread, in milliseconds. It may for longer while the job is busy. */
const UNREAD_LIMIT = 1000;
const UNREAD_LIMIT_IF_BUSY = 2000;

export class ReadWaiter {
  readonly #harness: Harness;
  /** The program has left input unread, and has not caught up since. Waiting again would only be slow. */
  #notReading = false;

  constructor(harness: Harness) {
    this.#harness = harness;
  }

  /** Resolves when the program has read all earlier input, or is not going to, with whether that took time. */
  async awaitReader(): Promise<boolean> {
    let samples = 0;
    for (const start = now(); this.#isBehind() && !this.#notReading; samples++) {
      const waited = now() - start;
      this.#notReading =
        waited > UNREAD_LIMIT && (waited > UNREAD_LIMIT_IF_BUSY || !this.#isBusy());
      await new Promise((resolve) => setTimeout(resolve, waited < 50 ? 1 : 10));
    }
    return samples > 0;
  }

  #isBehind(): boolean {
    const { record } = this.#harness;
    const termios = this.#harness.termiosIfOpen();
    if (!termios || !readsKeys(termios)) return false;
    if (this.#harness.withTerminal('to take input', (fd) => addon().unreadInput(fd)) <= 0)
      return (this.#notReading = false);
    return record.foreground !== 'nobody' && !record.stoppedBy && !record.finished;
  }

  #isBusy(): boolean {
    try {
      return this.#harness.processes().some(({ busy }) => busy);
    } catch {
      // Not every system lists them.
      return false;
    }
  }
}

/** Otherwise a read waits for a whole line, or for several bytes: termios(3), "Canonical and noncanonical mode". */
function readsKeys(termios: Termios): boolean {
  return !termios.flag('icanon') && (termios.c_cc[constants.VMIN] ?? 0) <= 1;
}
