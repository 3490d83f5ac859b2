import { EventEmitter } from 'node:events';
import { boolean, invalid, keysOf, show, unsupported } from '../base';
import { Request } from '../base/enums';
import {
  constants,
  type Settings,
  tcgetattr,
  tcgetwinsize,
  tcsetattr,
  tcsetwinsize,
  type Termios,
  type WindowSize,
} from '../termios';
import * as actions from './input/paste-click-scroll';
import * as conditions from './waits/conditions';
import { checkScreenSize } from './screen/job-screen';
import { patternsOf } from './waits/patterns';
import { OutputSearches } from './waits/output-search';
import { inspect, Inspection, INSPECTION } from './inspection';
import { InputWriter } from './input/input-writer';
import { toJobProcess } from './harness/processes';
import type { Harness } from './harness/harness';
import type { Stream } from './harness/record';
import { canonicalSignal, signalName, signalNumber } from './signal-names';
import type {
  ClickOptions,
  Delivery,
  ExitStatus,
  Job,
  JobEvent,
  JobProcess,
  OutputMatch,
  Pattern,
  Screen,
  ScrollOptions,
  Target,
  SignalEvent,
  SignalName,
  WaitOptions,
} from './types';

/** For a larger copy, malloc would map fresh pages each time, which takes longer than the copying: mallopt(3), M_MMAP_THRESHOLD. */
const MAX_CHUNK = 64 * 1024;

/** Its own, and those that EventEmitter and `events.once` listen to. */
const EVENTS = ['data', 'event', 'error', 'newListener', 'removeListener'];

/** A listener that can never be called would let a test pass without its assertions. */
function checkEvent(name: string | symbol): void {
  if (typeof name === 'symbol' || EVENTS.includes(name)) return;
  throw invalid(
    `A job has no event ${show(name)}. It emits 'data' for its output, and 'event' for each signal, stop, continue and exit. To wait for its exit, use waitForExit().`,
  );
}

/** The `Job` that users get. Its methods are documented there. */
export class PtyJob extends EventEmitter<{ data: [Buffer]; event: [JobEvent] }> implements Job {
  readonly pid: number;
  readonly pgid: number;
  readonly ttyPath: string;
  readonly #harness: Harness;
  readonly #inputWriter: InputWriter;
  readonly #searches: OutputSearches;

  /** What lies behind a job, for the harness's own tests. */
  static harnessOf(job: unknown): Harness | undefined {
    return typeof job === 'object' && job !== null && #harness in job ? job.#harness : undefined;
  }

  constructor(harness: Harness, pid: number) {
    super();
    this.pid = this.pgid = pid;
    this.ttyPath = harness.ttyPath;
    this.#harness = harness;
    Object.defineProperty(this, INSPECTION, { value: new Inspection(harness) });
    this.#inputWriter = new InputWriter(harness);
    this.#searches = new OutputSearches(harness.record.output);
    harness.screen.answers.onReply = (reply) => this.#inputWriter.reply(reply);

    harness.onOutput = (bytes) => {
      for (let at = 0; at < bytes.length && this.listenerCount('data') > 0; at += MAX_CHUNK)
        this.emit('data', Buffer.from(bytes.subarray(at, at + MAX_CHUNK)));
    };
    harness.onChange = (event) => {
      if (harness.record.finished) this.#holdProcess(0);
      if (event) this.emit('event', event);
    };
    const emitter = this as EventEmitter;
    emitter.on('newListener', (name: string | symbol) => {
      checkEvent(name);
      this.#holdProcess(Number(name === 'data' || name === 'event'));
    });
    emitter.on('removeListener', () => this.#holdProcess(0));
  }

  get state(): Job['state'] {
    const { record, closed } = this.#harness;
    return record.exit || closed ? 'exited' : record.stoppedBy ? 'stopped' : 'running';
  }

  get output(): string {
    return this.#harness.record.output.all();
  }

  get stdout(): string {
    return this.#captured('stdout');
  }

  get stderr(): string {
    return this.#captured('stderr');
  }

  get dropped(): number {
    return this.#harness.record.logs.reduce((sum, { start }) => sum + start, 0);
  }

  get events(): JobEvent[] {
    return [...this.#harness.record.events];
  }

  get signals(): SignalEvent[] {
    return [...this.#harness.record.signals];
  }

  get deliveries(): Delivery[] {
    return [...inspect(this).trace('deliveries').deliveries];
  }

  write(data: string | Uint8Array): Promise<void> {
    return this.#inputWriter.write(data);
  }

  async press(...keys: (string | number)[]): Promise<SignalName[]> {
    return await this.#inputWriter.press(keys);
  }

  async paste(text: string): Promise<void> {
    await this.#inputWriter.perform(actions.paste(this.#harness, text));
  }

  async click(target: Target, options?: ClickOptions): Promise<void> {
    await this.#inputWriter.perform(actions.click(this.#harness, target, options));
  }

  async drag(from: Target, to: Target, options?: ClickOptions): Promise<void> {
    await this.#inputWriter.perform(actions.drag(this.#harness, from, to, options));
  }

  async scroll(direction: 'up' | 'down', options?: ScrollOptions): Promise<void> {
    await this.#inputWriter.perform(actions.scroll(this.#harness, direction, options));
  }

  kill(signal: SignalName | number, options: { group?: boolean | undefined } = {}): void {
    const number = signalNumber(signal);
    keysOf('options', options, ['group']);
    const group = boolean('group', options.group ?? false);
    this.#harness.waits.assertUsable('to take a signal');
    if (!group) this.#harness.record.sentToPidOnly.add(signalName(number));
    this.#harness.supervisor.send(Request.Kill, number, Number(group));
    this.#harness.acted();
  }

  async fg(): Promise<void> {
    await this.#resume('fg()', Request.Foreground, 'to go on in the foreground');
  }

  async bg(): Promise<void> {
    await this.#resume('bg()', Request.Background, 'to go on in the background');
  }

  async hangup(): Promise<void> {
    this.#harness.acted();
    await this.#harness.hangUp();
  }

  resize(size: Partial<WindowSize>): void {
    const { screen, waits } = this.#harness;
    this.#harness.withTerminal('to be resized', (fd) => {
      const old = tcgetwinsize(fd);
      if (screen.started)
        checkScreenSize({ rows: size?.rows ?? old.rows, columns: size?.columns ?? old.columns });
      tcsetwinsize(fd, size);
    });
    this.#harness.readSize();
    this.#harness.acted();
    waits.recheck();
  }

  termios(): Termios {
    return this.#harness.withTerminal('to show its settings', tcgetattr);
  }

  configure(settings: Settings): void {
    this.#harness.withTerminal('to take settings', (fd) =>
      tcsetattr(fd, constants.TCSANOW, tcgetattr(fd).with(settings)),
    );
  }

  async processes(): Promise<JobProcess[]> {
    if (this.#harness.closed) return [];
    return (await this.#harness.settledProcesses()).map(toJobProcess);
  }

  async screen(): Promise<Screen> {
    await inspect(this).sync();
    return this.#harness.snapshot();
  }

  toAsciicast(): string {
    const { record, timeline } = this.#harness;
    this.#harness.readSize();
    return timeline.toAsciicast(record.environment.TERM);
  }

  waitForOutput(
    pattern: Pattern | readonly Pattern[],
    options?: WaitOptions,
  ): Promise<OutputMatch> {
    return this.#waitToPrint(pattern, false, options);
  }

  waitForText(pattern: Pattern | readonly Pattern[], options?: WaitOptions): Promise<OutputMatch> {
    return this.#waitToPrint(pattern, true, options);
  }

  async waitForScreen(
    wanted: Pattern | ((screen: Screen) => boolean),
    options?: WaitOptions,
  ): Promise<Screen> {
    return await this.#harness.waits.until(conditions.screen(this.#harness, wanted), options);
  }

  async waitForSignal(name?: SignalName, options?: WaitOptions): Promise<SignalEvent> {
    const wanted = name === undefined ? undefined : canonicalSignal(name);
    return await this.#harness.waits.until(conditions.signal(this.#harness, wanted), options);
  }

  async waitForStop(options?: WaitOptions): Promise<SignalName> {
    return await this.#harness.waits.until(conditions.stop(this.#harness), options);
  }

  async waitForSettings(settings: Settings | Termios, options?: WaitOptions): Promise<Termios> {
    return await this.#harness.waits.until(conditions.settings(this.#harness, settings), options);
  }

  async waitForRestoredTerminal(
    options: WaitOptions & { screen?: boolean | undefined } = {},
  ): Promise<void> {
    keysOf('options', options, ['screen', 'timeout', 'signal']);
    const { screen, ...rest } = options;
    await this.#harness.waits.until(conditions.restored(this.#harness, screen), rest);
  }

  async waitForProcess(
    predicate: (process: JobProcess) => boolean,
    options?: WaitOptions,
  ): Promise<JobProcess> {
    return await this.#harness.waits.until(conditions.member(this.#harness, predicate), options);
  }

  async waitForIdle(options?: WaitOptions): Promise<void> {
    await this.#harness.waits.until(conditions.idle(this.#harness), options);
    await inspect(this).sync();
  }

  async waitForExit(options?: WaitOptions): Promise<ExitStatus> {
    return await this.#harness.waits.until(conditions.exit(this.#harness), options);
  }

  async waitForEnd(options?: WaitOptions): Promise<ExitStatus> {
    return await this.#harness.waits.until(conditions.end(this.#harness), options);
  }

  close(): Promise<void> {
    return this.#harness.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #waitToPrint(wanted: unknown, plain: boolean, options?: WaitOptions): Promise<OutputMatch> {
    const patterns = patternsOf(wanted);
    const search = this.#searches.open(patterns, plain ? 'plain' : 'raw');
    try {
      const condition = conditions.output(this.#harness, search, patterns, plain);
      const { match, which } = await this.#harness.waits.until(condition, options);
      // Not enumerable, so that it still equals the match of a RegExp.
      Object.defineProperty(match, 'which', { value: which });
      return match as RegExpMatchArray as OutputMatch;
    } finally {
      search.close();
    }
  }

  /** An empty text would pass for a result. */
  #captured(name: Stream): string {
    const log = this.#harness.record.captured.get(name);
    if (!log) throw invalid(`${name} needs a job that was started with { capture: ['${name}'] }.`);
    return log.all();
  }

  #resume(call: string, type: Request, goal: string): Promise<unknown> {
    if (this.#harness.record.leader)
      throw unsupported(
        `${call} cannot be used with the leader option: the leader of a session has no shell to move it. To continue it, call kill('SIGCONT', { group: true }).`,
      );
    this.#harness.acted();
    return this.#harness.request(type, { goal: () => goal });
  }

  /** A forgotten job must not keep the test process alive, but one that is listened to does. */
  #holdProcess(joining: number): void {
    const listeners = this.listenerCount('data') + this.listenerCount('event') + joining;
    this.#harness.supervisor.hold(listeners > 0 && !this.#harness.record.finished);
  }
}
