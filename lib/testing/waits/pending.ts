// The waits of one job that have not ended. Those for the same thing stand in a queue, and only its first
// is checked, so that a report costs no more for a thousand of them than for one.
import { countLeading } from '../sorted';

interface Wait<T> {
  condition: T;
  /** It may delete the wait. */
  check: () => void;
  isPending: boolean;
  order: number;
  ahead: Wait<T> | undefined;
  behind: Wait<T> | undefined;
}

export class PendingWaits<T extends { queue?: string | undefined }> {
  readonly #firsts = new Set<Wait<T>>();
  readonly #lasts = new Map<string | undefined, Wait<T>>();
  #count = 0;

  /** How many a check takes at least. */
  get queues(): number {
    return this.#firsts.size;
  }

  get oldest(): T | undefined {
    return this.#sortedFirsts()[0]?.condition;
  }

  add(condition: T, check: () => void): Wait<T> {
    const ahead = this.#lasts.get(condition.queue);
    const wait = {
      condition,
      check,
      isPending: true,
      order: this.#count++,
      ahead,
      behind: undefined,
    };
    if (ahead) ahead.behind = wait;
    else this.#firsts.add(wait);
    if (condition.queue !== undefined) this.#lasts.set(condition.queue, wait);
    return wait;
  }

  delete(wait: Wait<T>): void {
    const { condition, ahead, behind } = wait;
    wait.isPending = false;
    this.#firsts.delete(wait);
    if (ahead) ahead.behind = behind;
    else if (behind) this.#firsts.add(behind);
    if (behind) behind.ahead = ahead;
    else if (ahead) this.#lasts.set(condition.queue, ahead);
    else this.#lasts.delete(condition.queue);
  }

  /** Checks all that can have come true, the oldest first. */
  check(due = this.#sortedFirsts()): void {
    for (const wait of due) {
      wait.check();
      const { isPending, behind } = wait;
      if (isPending || !behind) continue;
      const place = countLeading(due, ({ order }) => order < behind.order);
      due.splice(place, 0, behind);
    }
  }

  /** The same for those that a deleted wait has kept from being checked. */
  checkBehind({ ahead, behind }: Wait<T>): void {
    if (behind && !ahead) this.check([behind]);
  }

  #sortedFirsts(): Wait<T>[] {
    return [...this.#firsts].sort((one, other) => one.order - other.order);
  }
}
