// Keeps keys apart. A person types more slowly than a program reads, so each key comes in a read of its own.
import { addon, now, setTimeout } from '../../base';
import { constants, type Termios } from '../../termios';
import type { Session } from '../session/session';

/** How long earlier input may lie unread, in milliseconds. It may for longer while the job is at work. */
const PATIENCE = 1000;
const PATIENCE_AT_WORK = 2000;

export class Pace {
  readonly #session: Session;
  /** The program has let input lie, and has not caught up since. Waiting again would only be slow. */
  #deaf = false;

  constructor(session: Session) {
    this.#session = session;
  }

  /** Resolves when the program has read all earlier input, or is not going to, with whether that took time. */
  async awaitReader(): Promise<boolean> {
    let looks = 0;
    for (const start = now(); this.#isBehind() && !this.#deaf; looks++) {
      const waited = now() - start;
      this.#deaf = waited > PATIENCE && (waited > PATIENCE_AT_WORK || !this.#isAtWork());
      await new Promise((resolve) => setTimeout(resolve, waited < 50 ? 1 : 10));
    }
    return looks > 0;
  }

  #isBehind(): boolean {
    const { record } = this.#session;
    const termios = this.#session.termiosIfOpen();
    if (!termios || !readsKeys(termios)) return false;
    if (this.#session.withTerminal('to take input', (fd) => addon().unreadInput(fd)) <= 0)
      return (this.#deaf = false);
    return record.foreground !== 'nobody' && !record.stoppedBy && !record.finished;
  }

  #isAtWork(): boolean {
    try {
      return this.#session.processes().some(({ busy }) => busy);
    } catch {
      // Not every system lists them.
      return false;
    }
  }
}

/** Otherwise a read waits for a whole line, or for several bytes. */
function readsKeys(termios: Termios): boolean {
  return !termios.flag('icanon') && (termios.c_cc[constants.VMIN] ?? 0) <= 1;
}
