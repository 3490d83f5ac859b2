import type { Delivery, SignalName } from '../types';

/** What the tracer has reported. */
export class TraceRecord {
  readonly deliveries: Delivery[] = [];
  /** The processes that a signal has killed. */
  readonly deaths: { pid: number; signal: SignalName }[] = [];
  /** The threads that job control has stopped. The tracer holds others too, for a moment. */
  readonly stopped = new Set<number>();
  readonly #counts = new Map<string, number>();

  add(delivery: Delivery): void {
    const { pid, signal, origin } = delivery;
    this.deliveries.push(delivery);
    for (const key of [`${pid} ${signal} `, `${pid} ${signal} ${origin}`]) {
      this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    }
  }

  count(pid: number, signal: SignalName, origin?: Delivery['origin']): number {
    return this.#counts.get(`${pid} ${signal} ${origin ?? ''}`) ?? 0;
  }
}
