// All that the matchers and the command may know of a job, beyond `Job` itself.
import { addon, invalid, wrongType } from '../base';
import type { Difference, Termios } from '../termios';
import type { ListedProcess } from './harness/processes';
import type { Harness } from './harness/harness';
import type { JobRecord, TraceRecord } from './harness/record';
import type { WaitOptions } from './types';
import * as conditions from './waits/conditions';
import { changesFrom } from './waits/settings-conditions';
import type { Attempt, Condition } from './waits/waits';

export { ciVariablesIn } from './ci-variables';
export { Cleanup } from './cleanup';
export { parseKey } from './input/keys';
export { describeCommand, quote, sentences } from './quote';
export { unsupportedOptionOf } from './unsupported-options';
export { type ListedProcess, sleepOf } from './harness/processes';
export { canonicalSignal, signalNumber } from './signal-names';
export { describeExit } from './waits/failure-report';
export { plainText } from './waits/plain-text';
export { type IdleLimits, IdleDetector } from './waits/idle-detector';
export type { Condition } from './waits/waits';

/** A key that every copy of this module has, since a test runner may load us again for each test. */
export const INSPECTION = Symbol.for('ttysig.inspection');

export function inspect(job: unknown, name = 'job'): Inspection {
  const inspection = (job as { [INSPECTION]?: Inspection } | null | undefined)?.[INSPECTION];
  if (!inspection) throw wrongType(name, 'a job from an awaited spawnJob()', job);
  return inspection;
}

type Bound<F> = F extends (harness: Harness, ...rest: infer Rest) => infer Result
  ? (...rest: Rest) => Result
  : never;

export class Inspection {
  readonly record: Readonly<JobRecord>;
  readonly #harness: Harness;

  constructor(harness: Harness) {
    this.record = harness.record;
    this.#harness = harness;
  }

  /** The command, as messages show it. */
  get command(): string {
    return this.#harness.command;
  }

  get initialTermios(): Termios {
    return this.#harness.initialTermios;
  }

  get finished(): boolean {
    return this.record.finished;
  }

  get closed(): boolean {
    return this.#harness.closed;
  }

  /** What the tracer has seen. Without one it throws, since an empty list would pass for a result. */
  trace(what: string): TraceRecord {
    const { trace } = this.record;
    if (!trace) throw invalid(`${what} needs a job that was started with { trace: true }.`);
    return trace;
  }

  /** The lines that follow a failure's first. */
  describe(screen = false): string {
    return this.#harness.describe({ screen });
  }

  /** As `job.processes()`, but at once, and with more about each. */
  processes(): ListedProcess[] {
    return this.#harness.processes();
  }

  /** The same, with all that has happened taken in. */
  settledProcesses(): Promise<ListedProcess[]> {
    return this.#harness.settledProcesses();
  }

  /** How many typed bytes a read of the terminal would get now. */
  unreadInput(): number {
    return this.withTerminal('to show its input', (fd) => Math.max(0, addon().unreadInput(fd)));
  }

  termiosIfOpen(): Termios | undefined {
    return this.#harness.termiosIfOpen();
  }

  /** Uses the terminal, and throws if it is gone. `goal` completes "Cannot wait for `command` …". */
  withTerminal<T>(goal: string, use: (fd: number) => T): T {
    return this.#harness.withTerminal(goal, use);
  }

  /** How `now` differs from `reference`. */
  changedSettings(now: Termios, reference = this.initialTermios): Difference[] {
    return changesFrom(reference, now);
  }

  /** Resolves when all that has happened so far is known, or at once if the job is closed. */
  async sync(): Promise<void> {
    if (!this.#harness.closed) await this.#harness.catchUp(true);
  }

  /** One of the conditions that the job's own waits use. */
  condition<Name extends keyof typeof conditions>(name: Name): Bound<(typeof conditions)[Name]> {
    const make = conditions[name] as (harness: Harness, ...rest: unknown[]) => unknown;
    return make.bind(undefined, this.#harness) as Bound<(typeof conditions)[Name]>;
  }

  /** Waits for a condition, and can explain a failure, as the job's own waits do. */
  attempt<T>(condition: Condition<T>, options?: WaitOptions): Promise<Attempt<T>> {
    return this.#harness.waits.attempt(condition, options);
  }

  until<T>(condition: Condition<T>): Promise<T> {
    return this.#harness.waits.until(condition);
  }

  /** Checks the pending waits, after a change that the job knows nothing of. */
  recheck(): void {
    this.#harness.waits.recheck();
  }
}
