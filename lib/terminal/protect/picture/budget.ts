// How long the emulator may work. It counts processor time, so that a busy machine changes no result.

/** In milliseconds: what any output may cost, and what each byte adds. Ordinary output costs far less. */
const FREE = 1000;
const PER_BYTE = 0.004;
/** The clock is read after so many bytes. */
export const PIECE = 4096;

function clock(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export class Budget {
  #credit = FREE;
  #uncounted = 0;
  #lastRead = 0;
  #turnEnds = 0;

  /** Begins a turn of at most so many milliseconds. */
  begin(turn: number): void {
    this.#lastRead = clock();
    this.#turnEnds = this.#lastRead + turn;
  }

  /** Counts parsed bytes, and returns whether the turn goes on. Throws if the output is too costly. */
  spend(bytes: number): boolean {
    if ((this.#uncounted += bytes) < PIECE) return true;
    const now = clock();
    this.#credit = Math.min(
      this.#credit + this.#uncounted * PER_BYTE - (now - this.#lastRead),
      FREE,
    );
    this.#uncounted = 0;
    this.#lastRead = now;
    if (this.#credit >= 0) return now < this.#turnEnds;
    this.#credit = FREE;
    throw new RangeError('The output takes too long to emulate.');
  }
}
