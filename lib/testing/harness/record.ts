import { ORIGINS, ReportType } from '../../base/enums';
import type { Termios } from '../../termios';
import { ModeTracker } from '../../escapes/mode-tracker';
import { UnreadSignals } from './unread-signals';
import { OutputLog } from './output';
import type { Report } from './protocol';
import { signalName } from '../signal-names';
import type { Delivery, ExitStatus, JobEvent, SignalEvent, SignalName } from '../types';

const KEPT_INPUTS = 12;

/** The streams that can be captured. The first has descriptor 1. */
export const STREAMS = ['stdout', 'stderr'] as const;
export type Stream = (typeof STREAMS)[number];

type Flag = 'background' | 'orphaned' | 'trace' | 'descendants' | 'leader';

interface PressedKey {
  byte: number;
  termios: Termios;
  /** The signals that came with it, and that no process is known to have sent. */
  seen: SignalName[];
  /** Those of them that count as the key's. */
  raised: SignalName[];
}

function signalIn({ a: signal, b: origin, c: sender }: Report): Omit<Delivery, 'pid'> {
  const known = { signal: signalName(signal), origin: ORIGINS[origin] ?? 'unknown' };
  return sender > 0 ? { ...known, sender } : known;
}

/** What the tracer has reported. */
export class TraceRecord {
  readonly deliveries: Delivery[] = [];
  /** The processes that a signal has killed. */
  readonly deaths: { pid: number; signal: SignalName }[] = [];
  /** Those that have ended, in whatever way. */
  readonly ended = new Set<number>();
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

/** All that is known of a job: what the supervisor reported, and what the test last did. */
export class JobRecord {
  readonly output: OutputLog;
  readonly captured = new Map<Stream, OutputLog>();
  readonly modes = new ModeTracker();
  readonly events: JobEvent[] = [];
  readonly signals: SignalEvent[] = [];
  readonly unread = new UnreadSignals();
  readonly trace: TraceRecord | undefined;
  stoppedBy: SignalName | undefined;
  exit: ExitStatus | undefined;
  /** The size of the output when the program ended. */
  outputAtExit = Infinity;
  /** The processes that went on sleeping after that, even if they are gone by now. */
  readonly survivorPids: number[] = [];
  /** No process is left in the job's session. */
  sessionEmpty = false;
  /** No process of the job is left. */
  finished = false;
  hungUp = false;
  /** Who had the terminal when it was last asked: the job, no one of its session, or another group. */
  foreground: 'job' | 'nobody' | number;
  readonly orphaned: boolean;
  readonly descendants: boolean;
  readonly leader: boolean;
  environment: Record<string, string | undefined> = {};

  /** What the test has typed, as a failure shows it. */
  readonly inputs = { last: [] as string[], count: 0 };
  lastKey: PressedKey | undefined;
  lastTypedByte: number | undefined;
  /** The size of the output when the test last wrote an escape sequence, which may have answered a query. */
  answeredTo = 0;
  readonly sentToPidOnly = new Set<SignalName>();

  constructor(options: { maxBuffer: number; capture: Stream[] } & Record<Flag, boolean>) {
    this.output = new OutputLog(options.maxBuffer);
    for (const name of options.capture) this.captured.set(name, new OutputLog(options.maxBuffer));
    this.foreground = options.background ? 'nobody' : 'job';
    this.trace = options.trace ? new TraceRecord() : undefined;
    this.orphaned = options.orphaned;
    this.descendants = options.descendants;
    this.leader = options.leader;
  }

  /** The terminal's output, and what is captured. */
  get logs(): OutputLog[] {
    return [this.output, ...this.captured.values()];
  }

  noteInput(description: string): void {
    this.inputs.count++;
    if (this.inputs.last.push(description) > KEPT_INPUTS) this.inputs.last.shift();
  }

  /** Takes in a report, and returns the event that it stands for, if any. */
  add(report: Report): JobEvent | undefined {
    const event = this.#apply(report);
    if (event) this.events.push(event);
    return event;
  }

  #apply(report: Report): JobEvent | undefined {
    switch (report.type) {
      case ReportType.Signal: {
        const event: SignalEvent = { type: 'signal', ...signalIn(report) };
        if (report.d > 0) event.pgid = report.d;
        this.signals.push(event);
        this.unread.add(event);
        return event;
      }
      case ReportType.Output: {
        const log = this.captured.get(STREAMS[report.a - 1] as Stream);
        log?.append(report.payload);
        log?.trim();
        break;
      }
      case ReportType.Delivery:
        this.trace?.add({ pid: report.d, ...signalIn(report) });
        break;
      case ReportType.GroupStop:
        this.trace?.stopped[report.b ? 'add' : 'delete'](report.a);
        break;
      case ReportType.Death:
        this.trace?.ended.add(report.a);
        if (report.b) this.trace?.deaths.push({ pid: report.a, signal: signalName(report.b) });
        break;
      case ReportType.Stopped:
        this.stoppedBy = signalName(report.a);
        if (!this.leader) this.foreground = 'nobody';
        return { type: 'stopped', signal: this.stoppedBy };
      case ReportType.Continued:
        this.stoppedBy = undefined;
        return { type: 'continued' };
      case ReportType.Exited: {
        const { a: code, b: signal, c: core } = report;
        this.stoppedBy = undefined;
        this.outputAtExit = this.output.end;
        this.exit = {
          code: signal ? null : code,
          signal: signal ? signalName(signal) : null,
          coreDumped: core !== 0,
        };
        return { type: 'exited', ...this.exit };
      }
      case ReportType.Survivor:
        this.survivorPids.push(report.a);
        break;
      case ReportType.HungUp:
        this.hungUp = true;
        break;
      case ReportType.SessionEmpty:
        this.sessionEmpty = true;
        break;
      case ReportType.Finished:
        this.sessionEmpty = this.finished = true;
        for (const log of this.logs) log.append();
    }
    return undefined;
  }
}
