import { now } from '../../base';
import { type ListedProcess, sleepOf } from '../harness/processes';

/**
 * All in milliseconds. A job is quiet while it writes nothing, changes no settings, and has no process
 * that starts, stops, ends or wants the processor.
 */
export interface IdleLimits {
  /** So much quiet is enough if no process has a time-out that can run out within `limit`. */
  quiet: number;
  /** The same, where the system does not show time-outs. */
  fallback: number;
  limit: number;
  /** So much quiet is enough whatever the time-outs. */
  maxQuiet?: number;
  /** It may be busy in so many samples in a row, as for a timer's tick, and still count as quiet. */
  allowedBusy?: number;
}

/** If we were kept from sampling for longer, the job may have been kept from running too. */
const LONGEST_STEP = 50;

/** Takes samples of a job, some milliseconds apart. */
export class IdleDetector {
  /** The time in which no process wanted the processor. */
  idleTime = 0;
  /** The time for which we were kept from sampling a job that may have been going idle. */
  missed = 0;
  /** In how many of the last samples it seemed idle. */
  idleSamples = 0;
  readonly #needed: IdleLimits;
  #state: string | undefined;
  #quietTime = 0;
  #busySamples = 0;
  #lastSample = now();

  constructor(needed: IdleLimits) {
    this.#needed = needed;
  }

  /** Returns whether it is idle. `activity` stands for its output and its terminal's settings. */
  sample(processes: ListedProcess[], busy: boolean, activity: string): boolean {
    const state = [activity, ...processes.map(({ pid, state }) => `${pid} ${state}`)].join();
    const time = now();
    const step = busy ? 0 : Math.min(time - this.#lastSample, LONGEST_STEP);
    const mayBeIdle = !busy && state === (this.#state ?? state) && this.#needed.quiet < Infinity;
    if (mayBeIdle) this.missed += time - this.#lastSample - step;
    this.#busySamples = busy ? this.#busySamples + 1 : 0;
    const stayedBusy = this.#busySamples > (this.#needed.allowedBusy ?? 0);
    this.#quietTime = stayedBusy || state !== this.#state ? 0 : this.#quietTime + step;
    [this.#state, this.#lastSample] = [state, time];
    this.idleTime += step;
    this.idleSamples = !busy && this.#seemsIdle(processes) ? this.idleSamples + 1 : 0;
    // A time-out that has run out since the sample no longer shows. Only the next one tells what it led to.
    return this.idleSamples >= 2;
  }

  #seemsIdle(processes: ListedProcess[]): boolean {
    const { quiet, fallback, limit, maxQuiet = Infinity } = this.#needed;
    if (this.#quietTime < quiet) return false;
    if (this.#quietTime >= maxQuiet) return true;
    return processes.every(({ pid, state }) => {
      const sleep = state === 'stopped' ? Infinity : sleepOf(pid, limit);
      return sleep === undefined ? this.#quietTime >= fallback : sleep > limit;
    });
  }
}
