import {
  aborted,
  abortSignal,
  clearTimeout,
  integer,
  keysOf,
  MAX_INT,
  now,
  setImmediate,
  setTimeout,
  withCode,
} from '../../base';
import type { WaitOptions } from '../types';
import type { Details } from './failure-report';
import { PendingWaits } from './pending';

export interface Condition<T> {
  /** Completes "waiting for `command` …". */
  goal: () => string;
  /** The result, if it is there. Without `now`, a costly check may be put off. */
  check: (now: boolean) => T | undefined;
  /** Whether it can no longer come true. */
  impossible?: () => boolean;
  /** Milliseconds until the next check, for what no event announces. */
  retryIn?: () => number | undefined;
  /** Likely reasons for a failure, as sentences. */
  causes?: () => string;
  /** A failure shows the screen in any case. */
  showsScreen?: boolean;
  /** It is about a state that can change back, so what the test has done must be taken in first. */
  changes?: boolean;
  /** It reads the terminal, which can be ahead of the record. So it must still be true once all is taken in. */
  confirm?: boolean;
  /** Of the waits that have the same, none can come true before the oldest. */
  queue?: string | undefined;
  /** It is a step of the harness itself. */
  own?: boolean;
}

/** Up to so many different waits see each piece of output by itself. */
const FEW = 16;

type Outcome<T> = { value: T } | { error: unknown } | 'timeout' | 'hopeless';

export function timeoutOf(value: unknown): number {
  return value === Infinity ? MAX_INT : integer('timeout', value, 0, MAX_INT);
}

/** A wait's result. If it did not come true, a function that says why, since that takes work. */
export type Attempt<T> = { value: T } | { unmet: () => Error };

/** The pending waits of one job. */
export class Waits {
  readonly #pending = new PendingWaits<Condition<unknown>>();
  readonly #timeout: number;
  readonly #explain: (goal: string, details: Details) => string;
  readonly #catchUp: ((always: boolean) => Promise<void>) | undefined;
  /** The oldest wait that was pending when the waits were failed. */
  #cutShort: Condition<unknown> | undefined;
  #isRecheckDue = false;
  #failure: ((goal: string) => Error) | undefined;

  /** `catchUp` takes in what the test has done; with `always`, all that has happened. */
  constructor(
    timeout: number,
    explain: (goal: string, details: Details) => string,
    catchUp?: (always: boolean) => Promise<void>,
  ) {
    this.#timeout = timeout;
    this.#explain = explain;
    this.#catchUp = catchUp;
  }

  /** Checks every pending wait. */
  recheck(): void {
    this.#pending.check();
  }

  /** The same; but many different waits are checked once for all the output of a turn of the event loop. */
  recheckOutput(): void {
    if (this.#pending.queues <= FEW) return this.recheck();
    if (this.#isRecheckDue) return;
    this.#isRecheckDue = true;
    setImmediate(() => {
      this.#isRecheckDue = false;
      this.recheck();
    });
  }

  /** Fails every wait, now and later, that is not already true. The first reason stays. */
  fail(failure: (goal: string) => Error): void {
    if (!this.#failure) this.#cutShort = this.#pending.oldest;
    this.#failure ??= failure;
    this.recheck();
  }

  /** Throws if waits have been failed. */
  assertUsable(goal: string): void {
    if (this.#failure) throw this.#failure(goal);
  }

  /** What the oldest pending wait is for, and why it may not have come true, as the end of "waiting for …". */
  explainPending(): string | undefined {
    const condition = this.#pending.oldest ?? this.#cutShort;
    return condition && this.#explainUnmet(condition);
  }

  async until<T>(condition: Condition<T>, options?: WaitOptions): Promise<T> {
    const attempt = await this.attempt(condition, options);
    // The error is made here, after the await, so that its stack shows the caller.
    if ('unmet' in attempt) throw attempt.unmet();
    return attempt.value;
  }

  /** Rejects only if the harness has failed, or the condition has thrown. */
  async attempt<T>(condition: Condition<T>, options: WaitOptions = {}): Promise<Attempt<T>> {
    keysOf('options', options, ['timeout', 'signal']);
    const timeout = timeoutOf(options.timeout ?? this.#timeout);
    const signal = abortSignal(options.signal);
    if (condition.changes) await this.#catchUp?.(false);
    const end = now() + timeout;
    let outcome = await this.#watch(condition, timeout, signal);
    while (condition.confirm && typeof outcome === 'object' && 'value' in outcome) {
      await this.#catchUp?.(true);
      const confirmed = this.#evaluate(condition, true, signal);
      outcome =
        confirmed ?? (now() < end ? await this.#watch(condition, end - now(), signal) : 'timeout');
      if (confirmed) break;
    }
    if (outcome === 'timeout' && !condition.own) {
      // So that neither the failure nor its explanation rests on old news.
      await this.#catchUp?.(true);
      outcome = this.#evaluate(condition, true, signal) ?? outcome;
    }
    if (typeof outcome === 'object') {
      if ('value' in outcome) return outcome;
      throw outcome.error;
    }
    this.assertUsable(condition.goal());
    const [opening, code] =
      outcome === 'timeout'
        ? [`Timed out after ${timeout} ms waiting`, 'ERR_TTYSIG_TIMEOUT']
        : ['It is too late to wait', 'ERR_TTYSIG_ENDED'];
    return {
      unmet: () => withCode(new Error(`${opening} for ${this.#explainUnmet(condition)}`), code),
    };
  }

  #explainUnmet({ goal, causes, showsScreen }: Condition<unknown>): string {
    return this.#explain(goal(), { causes: causes?.(), screen: showsScreen });
  }

  #watch<T>(condition: Condition<T>, timeout: number, signal?: AbortSignal): Promise<Outcome<T>> {
    return new Promise((resolve) => {
      let deadline: NodeJS.Timeout | undefined = undefined;
      let retry: NodeJS.Timeout | undefined;
      const attempt = (thorough: boolean, expired = false): void => {
        if (!wait.isPending) return;
        const outcome =
          this.#evaluate(condition, thorough, signal) ?? (expired ? 'timeout' : undefined);
        if (outcome) {
          this.#pending.delete(wait);
          clearTimeout(deadline);
          clearTimeout(retry);
          signal?.removeEventListener('abort', attemptAlone);
          return resolve(outcome);
        }
        const delay = retry ? undefined : condition.retryIn?.();
        if (delay === undefined) return;
        retry = setTimeout(() => {
          retry = undefined;
          attemptAlone();
        }, delay);
      };
      /** Outside a check of all, which would go on to those that wait behind it. */
      const attemptAlone = (expired?: unknown): void => {
        attempt(true, expired === true);
        if (!wait.isPending) this.#pending.checkBehind(wait);
      };

      const wait = this.#pending.add(condition, () => attempt(false));
      signal?.addEventListener('abort', attemptAlone);
      attempt(true);
      if (!wait.isPending) return;
      // After a blocked event loop, timers run before the input that came in time.
      deadline = setTimeout(() => setImmediate(attemptAlone, true), timeout);
    });
  }

  #evaluate<T>(
    condition: Condition<T>,
    thorough: boolean,
    signal?: AbortSignal,
  ): Outcome<T> | undefined {
    if (signal?.aborted) return { error: aborted(signal) };
    const impossible = this.#failure !== undefined || (condition.impossible?.() ?? false);
    try {
      const value = condition.check(thorough || impossible);
      if (value !== undefined) return { value };
    } catch (error) {
      return { error };
    }
    return impossible ? 'hopeless' : undefined;
  }
}
