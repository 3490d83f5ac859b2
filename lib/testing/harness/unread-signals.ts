import type { SignalEvent, SignalName } from '../types';

interface Queue extends Pick<SignalEvent, 'signal' | 'origin'> {
  entries: { event: SignalEvent; order: number }[];
  taken: number;
}

/** The signals that no wait has consumed. A queue for each kind keeps a wait from passing over others. */
export class UnreadSignals {
  readonly #queues = new Map<string, Queue>();
  #count = 0;

  add(event: SignalEvent): void {
    const { signal, origin } = event;
    const key = `${signal} ${origin}`;
    const queue = this.#queues.get(key) ?? { signal, origin, entries: [], taken: 0 };
    queue.entries.push({ event, order: this.#count++ });
    this.#queues.set(key, queue);
  }

  /** Consumes the earliest that matches. */
  take(name?: SignalName, origin?: SignalEvent['origin']): SignalEvent | undefined {
    const orderOf = (queue?: Queue): number => queue?.entries[queue.taken]?.order ?? Infinity;
    let first: Queue | undefined;
    for (const queue of this.#matching(name, origin)) {
      if (orderOf(queue) < orderOf(first)) first = queue;
    }
    return first?.entries[first.taken++]?.event;
  }

  anyTaken(name?: SignalName): boolean {
    return this.#matching(name).some(({ taken }) => taken > 0);
  }

  #matching(name?: SignalName, origin?: SignalEvent['origin']): Queue[] {
    return [...this.#queues.values()].filter(
      (queue) => (!name || queue.signal === name) && (!origin || queue.origin === origin),
    );
  }
}
