// The signals that a process group has had, and that are still on their way to our listeners.
import { constants } from 'node:os';
import { setImmediate, setTimeout } from '../base';

/**
 * After this many ms, one that has not come never will: the kernel merges two of a kind, and discards a
 * stop for a continue (Linux's legacy_queue and prepare_signal). Until then, the thread that took it may
 * only be slow.
 */
const LIFETIME = 250;

export class DeliveredSignals {
  #entries: { signal: number; expired: boolean }[];

  /** A child that takes another's place must not get what was meant for that one. */
  constructor(earlier?: DeliveredSignals) {
    this.#entries = earlier ? [...earlier.#entries] : [];
  }

  add(signals: number[]): void {
    if (signals.length === 0) return;
    const entries = signals.map((signal) => ({ signal, expired: false }));
    this.#entries.push(...entries);
    // Timers run before the signals that came while JavaScript was busy: libuv's uv_run.
    const expire = (): void => entries.forEach((entry) => (entry.expired = true));
    setTimeout(() => setImmediate(expire), LIFETIME).unref();
  }

  has(name: NodeJS.Signals): boolean {
    this.#entries = this.#entries.filter(({ expired }) => !expired);
    return this.#entries.some(({ signal }) => signal === constants.signals[name]);
  }

  /** Whether there was one of this kind. */
  take(name: NodeJS.Signals): boolean {
    if (!this.has(name)) return false;
    this.#entries.splice(
      this.#entries.findIndex(({ signal }) => signal === constants.signals[name]),
      1,
    );
    return true;
  }
}
