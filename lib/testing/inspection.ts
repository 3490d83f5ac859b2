// All that the matchers and the command may know of a job, beyond `Job` itself.
import { addon, invalid, wrongType } from '../base';
import type { Difference, Termios } from '../termios';
import type { TraceRecord } from './session/deliveries';
import type { ListedProcess } from './session/processes';
import type { Session } from './session/session';
import type { ExitStatus, ScreenModes, SignalName, WaitOptions } from './types';
import * as conditions from './waits/conditions';
import type { Attempt, Condition } from './waits/waits';

export { defaultEnvironment } from './environment';
export { Cleanup } from './cleanup';
export { parseKey } from './input/keys';
export { describeCommand, quote } from './quote';
export { refusedOption } from './refusals';
export { type ListedProcess, programOf, sleepOf } from './session/processes';
export { canonicalSignal, signalNumber } from './signals';
export { describeExit } from './waits/report';
export { plainText } from './waits/plain-text';
export { type Quiet, Rest } from './waits/rest';
export type { Condition } from './waits/waits';

/** A key that every copy of this module has, since a test runner may load us again for each test. */
export const INSPECTION = Symbol.for('ttysig.inspection');

export function inspect(job: unknown, name = 'job'): Inspection {
  const inspection = (job as { [INSPECTION]?: Inspection } | null | undefined)?.[INSPECTION];
  if (!inspection) throw wrongType(name, 'a job from an awaited spawnJob()', job);
  return inspection;
}

type Bound<F> = F extends (session: Session, ...rest: infer Rest) => infer Result
  ? (...rest: Rest) => Result
  : never;

export class Inspection {
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /** The command, as messages show it. */
  get command(): string {
    return this.#session.command;
  }

  get initialTermios(): Termios {
    return this.#session.initialTermios;
  }

  get exit(): ExitStatus | undefined {
    return this.#session.record.exit;
  }

  get stoppedBy(): SignalName | undefined {
    return this.#session.record.stoppedBy;
  }

  /** No process is left in the job's session. */
  get vacated(): boolean {
    return this.#session.record.vacated;
  }

  /** No process of the job is left. */
  get finished(): boolean {
    return this.#session.record.finished;
  }

  /** The pids of those that went on sleeping after the program's end, even if they are gone by now. */
  get outlivers(): readonly number[] {
    return this.#session.record.outlivers;
  }

  get wroteAfterExit(): boolean {
    return this.outputSize > this.#session.record.outputAtExit;
  }

  /** As `press` gives them, but without its help from the settings where a signal's origin is unknown. */
  get signalsAtLastKey(): SignalName[] {
    return this.#session.record.lastKey?.seen ?? [];
  }

  /** In bytes, with those that were dropped. */
  get outputSize(): number {
    return this.#session.record.output.end;
  }

  lastOutput(bytes: number): string {
    return this.#session.record.output.text(this.outputSize - bytes);
  }

  /** What the tracer has seen. Without one it throws, since an empty list would pass for a result. */
  trace(what: string): TraceRecord {
    const { trace } = this.#session.record;
    if (!trace) throw invalid(`${what} needs a job that was started with { trace: true }.`);
    return trace;
  }

  /** The lines that follow a failure's first. */
  describe(): string {
    return this.#session.describe();
  }

  /** As `job.processes()`, but at once, and with more about each. */
  processes(): ListedProcess[] {
    return this.#session.processes();
  }

  /** The same, with all that has happened taken in. */
  settledProcesses(): Promise<ListedProcess[]> {
    return this.#session.settledProcesses();
  }

  /** The group that the program had given the terminal to, at the last `sync`, unless that is its own. */
  get handedTo(): number | undefined {
    const { foreground } = this.#session.record;
    return typeof foreground === 'number' ? foreground : undefined;
  }

  /** As the program has left them, also in the middle of a synchronised frame. */
  get screenModes(): ScreenModes {
    return this.#session.record.modes.ofScreen;
  }

  /** The keyboard protocol that the program has switched on, if any. */
  get keyboard(): 'kitty' | 'xterm' | undefined {
    const { kittyFlags, otherKeys } = this.#session.record.modes.values;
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
    return this.#session.termiosIfOpen();
  }

  /** Uses the terminal, and throws if it is gone. `goal` completes "Cannot wait for `command` …". */
  withTerminal<T>(goal: string, use: (fd: number) => T): T {
    return this.#session.withTerminal(goal, use);
  }

  /** How `now` differs from `reference`, but for the flags that the kernel changes by itself. */
  changedModes(now: Termios, reference = this.initialTermios): Difference[] {
    return reference.diff(now).filter(({ name }) => name !== 'pendin' && name !== 'flusho');
  }

  /** Resolves when all that has happened so far is known, or at once if the job is closed. */
  async sync(): Promise<void> {
    if (!this.#session.closed) await this.#session.catchUp(true);
  }

  /** One of the conditions that the job's own waits use. */
  condition<Name extends keyof typeof conditions>(name: Name): Bound<(typeof conditions)[Name]> {
    const make = conditions[name] as (session: Session, ...rest: unknown[]) => unknown;
    return make.bind(undefined, this.#session) as Bound<(typeof conditions)[Name]>;
  }

  /** Waits for a condition, and can explain a failure, as the job's own waits do. */
  attempt<T>(condition: Condition<T>, options?: WaitOptions): Promise<Attempt<T>> {
    return this.#session.waits.attempt(condition, options);
  }

  until<T>(condition: Condition<T>, options?: WaitOptions): Promise<T> {
    return this.#session.waits.until(condition, options);
  }

  /** Checks the pending waits, after a change that the job knows nothing of. */
  poke(): void {
    this.#session.waits.poke();
  }
}
