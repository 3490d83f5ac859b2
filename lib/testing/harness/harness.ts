import { aborted, addon, isOneOf, unsupported, withCode } from '../../base';
import { HELPERS, ReportType, Request } from '../../base/enums';
import { type PtyOptions, tcgetattr, tcgetwinsize, type Termios } from '../../termios';
import { describeCommand, sentences } from '../quote';
import { JobScreen } from '../screen/job-screen';
import type { Profile } from '../screen/options';
import { describeJob, type Details } from '../waits/failure-report';
import type { Report } from './protocol';
import { type JobPids, type ListedProcess, listProcesses, withoutTraceStops } from './processes';
import type { JobRecord } from './record';
import { openHighPty, Slave } from './slave';
import { Supervisor } from './supervisor';
import { sameSize, Timeline } from './timeline';
import type { JobEvent, Screen, WaitOptions } from '../types';
import { type Condition, Waits } from '../waits/waits';

/** The least time for the harness's own steps. A short `timeout` is meant for the program. */
const OWN_TIMEOUT = 4000;

interface HarnessOptions {
  argv: string[];
  pty: PtyOptions;
  timeout: number;
  /** With this, the emulator starts at once. */
  screen: Profile | undefined;
  signal: AbortSignal | undefined;
}

/** What lies behind a job, which is a pty with a supervisor on it: sends requests, records reports, and keeps the waits informed. */
export class Harness {
  readonly waits: Waits;
  readonly screen: JobScreen;
  readonly timeline: Timeline;
  readonly command: string;
  readonly ttyPath: string;
  readonly supervisor: Supervisor;
  readonly initialTermios: Termios;
  readonly ownTime: WaitOptions;
  startReport: JobPids | undefined;
  startFailure: Report | undefined;
  onOutput: ((bytes: Buffer) => void) | undefined;
  onChange: ((event: JobEvent | undefined) => void) | undefined;
  readonly #slave: Slave;
  readonly #answers = new Map<number, { errno: number; result: number } | undefined>();
  readonly #signal: AbortSignal | undefined;
  readonly #abort = (event: Event): void =>
    void this.close(() => aborted(event.target as AbortSignal));
  /** How many writes and keys the test has asked for, and how many of them are done. */
  readonly input = { asked: 0, done: 0 };
  #behind = false;
  #caughtUp: Promise<void> = Promise.resolve();
  /** The sync that is under way, and the one that all who have asked since will share. */
  #syncs: Promise<void>[] = [];
  #lastId = 0;
  #hangingUp = false;
  #closing: Promise<void> | undefined;

  constructor(
    readonly record: JobRecord,
    { argv, pty: ptyOptions, timeout, signal, screen }: HarnessOptions,
  ) {
    this.#signal = signal;
    this.ownTime = { timeout: Math.max(timeout, OWN_TIMEOUT) };
    this.command = describeCommand(argv);
    this.waits = new Waits(
      timeout,
      (goal, details) => `${this.command} ${goal}.\n${this.describe(details)}`,
      (always) => this.catchUp(always).catch(() => undefined),
    );
    const spare: number[] = [];
    let slave: Slave | undefined;
    try {
      const pty = openHighPty(ptyOptions, spare);
      spare.push(pty.master);
      this.#slave = slave = new Slave(pty, spare);
      this.ttyPath = pty.path;
      this.initialTermios = tcgetattr(pty.slave);
      this.timeline = new Timeline(record.output, tcgetwinsize(pty.slave));
      this.screen = new JobScreen(record, this.timeline, screen);
      this.screen.answers.onError = (error) => this.waits.fail(() => error as Error);
      if (screen) this.screen.start();
      this.supervisor = new Supervisor(pty, (report) => this.#receive(report));
    } catch (error) {
      slave?.release();
      throw error;
    } finally {
      for (const fd of spare) addon().close(fd);
    }
    // There a leader's exit drops unread output (killjobc revokes the terminal), unless its descriptors are the last.
    if (record.leader && process.platform === 'freebsd') this.#slave.release();
    signal?.addEventListener('abort', this.#abort);
  }

  get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Uses our descriptor of the terminal, for a goal that completes "Cannot wait for `command` …". */
  withTerminal<T>(goal: string, use: (fd: number) => T): T {
    this.waits.assertUsable(goal);
    const revocable = this.record.leader && addon().family() !== 'linux';
    if (revocable && this.record.exit) throw this.#revoked();
    try {
      if (!this.#hangingUp) return this.#slave.use(use);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (revocable && isOneOf(['EIO', 'ENOTTY', 'ENOENT'], code)) throw this.#revoked();
      // The supervisor has the master, so its death shows here before the channel tells of it.
      // To macOS, a terminal that has hung up is none.
      if (!isOneOf(['EIO', 'ENOTTY'], code)) throw error;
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
      return this.closed ? undefined : this.#slave.use(tcgetattr);
    } catch {
      // It has hung up, and the report of that may still be on its way.
      return undefined;
    }
  }

  /**
   * Takes in the window's size, which the program can change too. No event tells of that. Output that comes in the same
   * moment is laid out at the new size.
   */
  readSize(): void {
    try {
      const size = this.closed ? this.timeline.size : this.#slave.use(tcgetwinsize);
      if (sameSize(size, this.timeline.size)) return;
      this.timeline.note(size);
      this.record.modes.resize();
      this.screen.update();
    } catch {
      // It has hung up, and keeps the size that it had.
    }
  }

  snapshot(): Screen {
    this.readSize();
    return this.screen.snapshot();
  }

  /** The lines under a failure's first. */
  describe(details: Details = {}): string {
    this.readSize();
    const causes = sentences(this.screen.answers.describeOpen(), details.causes);
    return describeJob(this.record, () => this.screen.screenForReport(), { ...details, causes });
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
    const impossible = (): boolean => Boolean(this.#answers.get(id)?.errno);
    const check = (): number | undefined =>
      impossible() ? undefined : this.#answers.get(id)?.result;
    try {
      return await this.waits.until({ ...about, check, impossible, own: true }, this.ownTime);
    } finally {
      this.#answers.delete(id);
    }
  }

  /** Notes that the test has done something whose result may not be in the record yet. */
  acted(): void {
    this.#behind = true;
  }

  /** Resolves when all that the test has done is in the record; with `always`, all that has happened. */
  catchUp(always: boolean): Promise<void> {
    if ((always || this.#behind) && this.#syncs.length < 2) {
      const sync = (): Promise<void> => this.#sync().finally(() => void this.#syncs.shift());
      this.#syncs.push((this.#caughtUp = this.#syncs[0]?.then(sync, sync) ?? sync()));
    }
    this.#behind = false;
    return this.#caughtUp;
  }

  /** Input that the terminal has no room for is not waited for: the test may be about to make room. */
  async #sync(): Promise<void> {
    const typed = this.input.asked;
    for (let last = false; !last;) {
      last = this.input.done >= typed;
      if (await this.request(Request.Sync, { goal: () => 'to be looked at' })) return;
    }
  }

  /** The job's live processes, but for ours. */
  processes(): ListedProcess[] {
    return withoutTraceStops(this.#list(), this.record.trace);
  }

  /** The same, with all that has happened taken in, and exact under a tracer. */
  async settledProcesses(): Promise<ListedProcess[]> {
    await this.catchUp(true);
    const list = this.#list();
    if (this.record.trace) await this.catchUp(true);
    return withoutTraceStops(list, this.record.trace);
  }

  #list(): ListedProcess[] {
    const { startReport, record } = this;
    // Once it is closed, its pids may be another's.
    if (!startReport || this.closed) return [];
    const session = record.leader ? startReport.pid : startReport.supervisor;
    const reaper = record.descendants ? this.supervisor.pid : undefined;
    return listProcesses(startReport, session, reaper);
  }

  /** Ends the session. Waits fail with `failure`, by default an error that says it is closed. */
  close(failure = this.#failure('the job is closed', 'ERR_TTYSIG_CLOSED')): Promise<void> {
    this.waits.fail(failure);
    if (!this.#closing) {
      if (this.#slave.isKept) this.readSize();
      this.#signal?.removeEventListener('abort', this.#abort);
      this.#slave.release();
      this.#closing = this.supervisor.end();
    }
    return this.#closing;
  }

  #failure(reason: string, code: string): (goal: string) => Error {
    return (goal) =>
      withCode(new Error(`Cannot wait for ${this.command} ${goal}: ${reason}.`), code);
  }

  #revoked(): Error {
    return unsupported(
      `The terminal of ${this.command} is gone: with the leader option, this system takes it away when the program ends.`,
    );
  }

  #lose(helper: string): void {
    // Users' tests may match this message, which calls the signal recorder "witness".
    const name = helper === 'recorder' ? 'witness' : helper;
    const reason = `the harness's ${name} process was killed, so the job was ended`;
    void this.close(this.#failure(reason, 'ERR_TTYSIG_LOST'));
  }

  #answer({ a: id, b: errno, c: result, d: foreground }: Report): void {
    if (this.#answers.has(id)) this.#answers.set(id, { errno, result });
    const nobody = foreground <= 0 || foreground === this.startReport?.supervisor;
    const own = foreground === this.startReport?.pid;
    this.record.foreground = own ? 'job' : nobody ? 'nobody' : foreground;
  }

  #receive(report: Report): void {
    const { record } = this;
    const { type, a, b, c, payload } = report;
    if (type === ReportType.Output && a === 0) {
      // To open the terminal now could cost a leader on FreeBSD its last output.
      if (this.#slave.isKept) this.readSize();
      this.timeline.note();
      record.output.append(payload);
      record.modes.follow(payload);
      this.screen.update();
      // Output that is about to be dropped cannot wait.
      if (record.output.end - record.output.start > record.output.limit) this.waits.recheck();
      else this.waits.recheckOutput();
      this.onOutput?.(payload);
      record.output.trim();
      return;
    }
    if (this.closed) return;
    if (type === ReportType.Started) this.startReport = { pid: a, recorder: b, supervisor: c };
    if (type === ReportType.Failed) this.startFailure = report;
    if (type === ReportType.Done) this.#answer(report);
    if (type === ReportType.Lost) this.#lose(HELPERS[a] ?? 'supervisor');
    const event = record.add(report);
    this.waits.recheck();
    this.onChange?.(event);
  }
}
