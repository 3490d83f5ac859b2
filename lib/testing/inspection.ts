// All that the matchers and the command may know of a job, beyond `Job` itself.
import { addon, invalid, wrongType } from '../base';
import type { Difference, Termios } from '../termios';
import type { TraceRecord } from './harness/trace-record';
import type { ListedProcess } from './harness/processes';
import type { Harness } from './harness/harness';
import type { ExitStatus, ScreenModes, SignalName, WaitOptions } from './types';
import * as conditions from './waits/conditions';
import type { Attempt, Condition } from './waits/waits';

export { defaultEnvironment } from './environment';
export { Cleanup } from './cleanup';
export { parseKey } from './input/keys';
export { describeCommand, quote } from './quote';
export { unsupportedOptionOf } from './unsupported-options';
export { type ListedProcess, sleepOf } from './harness/processes';
export { canonicalSignal, signalNumber } from './signals';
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
  readonly #harness: Harness;

  constructor(harness: Harness) {
    this.#harness = harness;
  }

  /** The command, as messages show it. */
  get command(): string {
    return this.#harness.command;
  }

  get initialTermios(): Termios {
    return this.#harness.initialTermios;
  }

  get exit(): ExitStatus | undefined {
    return this.#harness.record.exit;
  }

  get stoppedBy(): SignalName | undefined {
    return this.#harness.record.stoppedBy;
  }

  /** No process is left in the job's session. */
  get sessionEmpty(): boolean {
    return this.#harness.record.sessionEmpty;
  }

  /** No process of the job is left. */
  get finished(): boolean {
    return this.#harness.record.finished;
  }

  /** The pids of those that went on sleeping after the program's end, even if they are gone by now. */
  get survivorPids(): readonly number[] {
    return this.#harness.record.survivorPids;
  }

  get wroteAfterExit(): boolean {
    return this.outputSize > this.#harness.record.outputAtExit;
  }

  /** As `press` gives them, but without its help from the settings where a signal's origin is unknown. */
  get signalsAtLastKey(): SignalName[] {
    return this.#harness.record.lastKey?.seen ?? [];
  }

  /** In bytes, with those that were dropped. */
  get outputSize(): number {
    return this.#harness.record.output.end;
  }

  lastOutput(bytes: number): string {
    return this.#harness.record.output.text(this.outputSize - bytes);
  }

  /** What the tracer has seen. Without one it throws, since an empty list would pass for a result. */
  trace(what: string): TraceRecord {
    const { trace } = this.#harness.record;
    if (!trace) throw invalid(`${what} needs a job that was started with { trace: true }.`);
    return trace;
  }

  /** The lines that follow a failure's first. */
  describe(): string {
    return this.#harness.describe();
  }

  /** As `job.processes()`, but at once, and with more about each. */
  processes(): ListedProcess[] {
    return this.#harness.processes();
  }

  /** The same, with all that has happened taken in. */
  settledProcesses(): Promise<ListedProcess[]> {
    return this.#harness.settledProcesses();
  }

  /** The group that the program had given the terminal to, at the last `sync`, unless that is its own. */
  get otherForeground(): number | undefined {
    const { foreground } = this.#harness.record;
    return typeof foreground === 'number' ? foreground : undefined;
  }

  /** As the program has left them, also in the middle of a synchronised frame. */
  get screenModes(): ScreenModes {
    return this.#harness.record.modes.ofScreen;
  }

  /** The keyboard protocol that the program has switched on, if any. */
  get keyboard(): 'kitty' | 'xterm' | undefined {
    const { kittyFlags, otherKeys } = this.#harness.record.modes.values;
    // Under lesser settings, Ctrl with a letter is still its usual byte.
    if (kittyFlags) return kittyFlags & 0b1001 ? 'kitty' : undefined;
    return otherKeys > 1 ? 'xterm' : undefined;
  }

  /** How many typed bytes a read of the terminal would get now. */
  unreadInput(): number {
    return Math.max(
      0,
      this.withTerminal('to show its input', (fd) => addon().unreadInput(fd)),
    );
  }

  termiosIfOpen(): Termios | undefined {
    return this.#harness.termiosIfOpen();
  }

  /** Uses the terminal, and throws if it is gone. `goal` completes "Cannot wait for `command` …". */
  withTerminal<T>(goal: string, use: (fd: number) => T): T {
    return this.#harness.withTerminal(goal, use);
  }

  /** How `now` differs from `reference`, but for the flags that the kernel changes by itself (xnu's tty.c). */
  changedSettings(now: Termios, reference = this.initialTermios): Difference[] {
    return reference.diff(now).filter(({ name }) => name !== 'pendin' && name !== 'flusho');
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

  until<T>(condition: Condition<T>, options?: WaitOptions): Promise<T> {
    return this.#harness.waits.until(condition, options);
  }

  /** Checks the pending waits, after a change that the job knows nothing of. */
  recheck(): void {
    this.#harness.waits.recheck();
  }
}
