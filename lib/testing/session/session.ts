import { aborted, addon, systemError, withCode } from '../../base';
import { openpty, type PtyOptions, tcgetattr, type Termios } from '../../termios';
import { describeCommand, describeJob } from '../waits/explain';
import { type Report, type ReportOf, Request } from './protocol';
import type { JobRecord } from './record';
import { Supervisor } from './supervisor';
import type { JobEvent, JobProcess, WaitOptions } from '../types';
import { type Condition, Waits } from '../waits/waits';

/** As native/common/processes.h numbers them. */
const BUSY = 0;
const STOPPED = 2;

/** The least time for the harness's own steps. A short `timeout` is meant for the program. */
const OWN_TIMEOUT = 4000;

export interface SessionOptions {
  argv: string[];
  pty: PtyOptions;
  timeout: number;
  signal: AbortSignal | undefined;
}

/** A pty with a supervisor on it: sends requests, records reports, and keeps the waits informed. */
export class Session {
  readonly record: JobRecord;
  readonly waits: Waits;
  readonly command: string;
  readonly ttyPath: string;
  readonly supervisor: Supervisor;
  readonly initialTermios: Termios;
  readonly ownTime: WaitOptions;
  launch: ReportOf<'started' | 'failed'> | undefined;
  onOutput: ((bytes: Buffer) => void) | undefined;
  onChange: ((event: JobEvent | undefined) => void) | undefined;
  readonly #slave: number;
  readonly #answers = new Map<number, ReportOf<'done'> | undefined>();
  readonly #signal: AbortSignal | undefined;
  readonly #abort = (event: Event): void =>
    void this.close(() => aborted(event.target as AbortSignal));
  #lastId = 0;
  #hangingUp = false;
  #closing: Promise<void> | undefined;

  constructor(record: JobRecord, { argv, pty: ptyOptions, timeout, signal }: SessionOptions) {
    this.#signal = signal;
    this.ownTime = { timeout: Math.max(timeout, OWN_TIMEOUT) };
    this.record = record;
    this.command = describeCommand(argv);
    this.waits = new Waits(
      timeout,
      (goal, causes) => `${this.command} ${goal}.\n${describeJob(record, causes)}`,
    );
    const pty = openpty(ptyOptions);
    this.#slave = pty.slave;
    this.ttyPath = pty.path;
    try {
      this.initialTermios = tcgetattr(pty.slave);
      this.supervisor = new Supervisor(pty, (report) => this.#receive(report));
    } catch (error) {
      addon().close(pty.slave);
      throw error;
    } finally {
      addon().close(pty.master);
    }
    signal?.addEventListener('abort', this.#abort);
  }

  get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Uses our descriptor of the terminal, for a goal that completes "Cannot wait for `command` …". */
  withTerminal<T>(goal: string, use: (fd: number) => T): T {
    this.waits.assertUsable(goal);
    try {
      if (!this.#hangingUp) return use(this.#slave);
    } catch (error) {
      // The supervisor has the master, so its death shows here before the channel tells of it.
      if ((error as NodeJS.ErrnoException).code !== 'EIO') throw error;
      this.#lose('supervisor');
      this.waits.assertUsable(goal);
    }
    throw withCode(new Error(`The terminal of ${this.command} has hung up.`), 'ERR_TTYSIG_ENDED');
  }

  async hangUp(): Promise<void> {
    this.#hangingUp = true;
    await this.request(Request.HangUp, { goal: () => 'to lose its terminal' });
  }

  /** The terminal's settings, unless it is gone. */
  termiosIfOpen(): Termios | undefined {
    try {
      return this.closed ? undefined : tcgetattr(this.#slave);
    } catch {
      // It has hung up, and the report of that may still be on its way.
      return undefined;
    }
  }

  /** Sends a request, and resolves with the bits of its answer. */
  async request(
    type: Request,
    about: Pick<Condition<unknown>, 'goal' | 'causes'>,
    b = 0,
    payload?: Uint8Array,
  ): Promise<number> {
    this.waits.assertUsable(about.goal());
    const id = ++this.#lastId;
    this.#answers.set(id, undefined);
    this.supervisor.send(type, id, b, payload);
    const hopeless = (): boolean => Boolean(this.#answers.get(id)?.errno);
    const check = (): ReportOf<'done'> | undefined =>
      hopeless() ? undefined : this.#answers.get(id);
    try {
      return (await this.waits.until({ ...about, check, hopeless }, this.ownTime)).result;
    } finally {
      this.#answers.delete(id);
    }
  }

  /** Resolves when all that has happened so far is in the record. */
  async sync(): Promise<void> {
    await this.request(Request.Sync, { goal: () => 'to be looked at' });
  }

  /** The session's live processes, but for ours. `busy` ones are using the processor. */
  processes(): (JobProcess & { busy: boolean })[] {
    const list = addon().listSession(this.supervisor.pid);
    if (typeof list === 'number') throw systemError(list, 'listing processes');
    const witness = this.launch?.type === 'started' && this.launch.witness;
    return list
      .filter(([pid]) => pid !== this.supervisor.pid && pid !== witness)
      .map(([pid, ppid, pgid, state, argv]) => ({
        pid,
        ppid,
        pgid,
        state: state === STOPPED ? 'stopped' : 'running',
        command: argv.replaceAll('\0', ' ').trimEnd(),
        busy: state === BUSY,
      }));
  }

  /** Ends the session. Waits fail with `failure`, by default an error that says it is closed. */
  close(failure = this.#failure('the job is closed', 'ERR_TTYSIG_CLOSED')): Promise<void> {
    this.waits.fail(failure);
    if (!this.#closing) {
      this.#signal?.removeEventListener('abort', this.#abort);
      addon().close(this.#slave);
      this.#closing = this.supervisor.end();
    }
    return this.#closing;
  }

  #failure(reason: string, code: string): (goal: string) => Error {
    return (goal) =>
      withCode(new Error(`Cannot wait for ${this.command} ${goal}: ${reason}.`), code);
  }

  #lose(victim: string): void {
    const reason = `the harness's ${victim} process was killed, so the job was ended`;
    void this.close(this.#failure(reason, 'ERR_TTYSIG_LOST'));
  }

  #receive(report: Report): void {
    const { record } = this;
    if (report.type === 'output') {
      record.output.append(report.bytes);
      this.waits.poke();
      this.onOutput?.(report.bytes);
      record.output.trim();
      return;
    }
    if (this.closed) return;
    if (report.type === 'started' || report.type === 'failed') this.launch = report;
    if (report.type === 'done' && this.#answers.has(report.id))
      this.#answers.set(report.id, report);
    if (report.type === 'lost') this.#lose(report.victim);
    const event = record.add(report);
    this.waits.poke();
    this.onChange?.(event);
  }
}
