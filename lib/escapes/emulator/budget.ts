// How long an emulator may work. It counts processor time, so that a busy machine changes no result.
import { now } from '../../base';

export interface Allowance {
  /** In milliseconds: what any output may cost, and what each byte adds. */
  free: number;
  perByte: number;
  /** The clock is read after so many bytes. */
  piece: number;
}

function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export class Budget {
  readonly #allowance: Allowance;
  #credit: number;
  #uncounted = 0;
  #leftOfTurn = 0;
  #last = { processor: 0, clock: 0 };

  constructor(allowance: Allowance) {
    this.#allowance = allowance;
    this.#credit = allowance.free;
  }

  /** Begins a turn of at most so many milliseconds. */
  begin(turn: number): void {
    this.#lap();
    this.#leftOfTurn = turn;
  }

  /** Counts parsed bytes, and returns whether the turn goes on. Throws if the output is too costly. */
  spend(bytes: number): boolean {
    const { free, perByte, piece } = this.#allowance;
    if ((this.#uncounted += bytes) < piece) return true;
    const cost = this.#lap();
    this.#credit = Math.min(this.#credit + this.#uncounted * perByte - cost, free);
    this.#uncounted = 0;
    if (this.#credit >= 0) return (this.#leftOfTurn -= cost) > 0;
    this.#credit = free;
    throw new RangeError('The output takes too long to emulate.');
  }

  /** The processor's time is that of all threads (getrusage(2)), so it can pass faster than the clock's. */
  #lap(): number {
    const { processor, clock } = this.#last;
    this.#last = { processor: processorTime(), clock: now() };
    return Math.min(this.#last.processor - processor, this.#last.clock - clock);
  }
}
