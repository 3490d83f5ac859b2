import type { Termios } from '../../termios';
import type { Environment } from '../environment';
import { ModeTracker } from '../../escapes/mode-tracker';
import { TraceRecord } from './trace-record';
import { UnreadSignals } from './unread-signals';
import { OutputLog } from './output';
import type { Report } from './protocol';
import { signalName } from '../signals';
import type { ExitStatus, JobEvent, SignalEvent, SignalName } from '../types';

const KEPT_INPUTS = 12;

type Flag = 'background' | 'orphaned' | 'trace' | 'descendants' | 'leader';

interface PressedKey {
  byte: number;
  termios: Termios;
  /** The signals that came with it, and that no process is known to have sent. */
  seen: SignalName[];
  /** Those of them that count as the key's. */
  raised: SignalName[];
}

/** All that is known of a job: what the supervisor reported, and what the test last did. */
export class JobRecord {
  readonly output: OutputLog;
  readonly modes = new ModeTracker();
  readonly events: JobEvent[] = [];
  readonly signals: SignalEvent[] = [];
  readonly unread = new UnreadSignals();
  readonly trace: TraceRecord | undefined;
  stoppedBy: SignalName | undefined;
  exit: ExitStatus | undefined;
  /** The size of the output when the program ended. */
  outputAtExit = Infinity;
  /** The processes that went on sleeping after that. */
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
  environment: Environment = {};

  /** What the test has typed, as a failure shows it. */
  readonly inputs = { last: [] as string[], count: 0 };
  lastKey: PressedKey | undefined;
  lastTypedByte: number | undefined;
  readonly sentToPidOnly = new Set<SignalName>();

  constructor(options: { maxBuffer: number } & Record<Flag, boolean>) {
    this.output = new OutputLog(options.maxBuffer);
    this.foreground = options.background ? 'nobody' : 'job';
    this.trace = options.trace ? new TraceRecord() : undefined;
    this.orphaned = options.orphaned;
    this.descendants = options.descendants;
    this.leader = options.leader;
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
      case 'signal': {
        const { signal, origin, sender, pgid } = report;
        const event: SignalEvent = { type: 'signal', signal: signalName(signal), origin };
        if (sender > 0) event.sender = sender;
        if (pgid > 0) event.pgid = pgid;
        this.signals.push(event);
        this.unread.add(event);
        return event;
      }
      case 'delivery': {
        const { pid, signal, origin, sender } = report;
        this.trace?.add({ pid, signal: signalName(signal), origin, ...(sender > 0 && { sender }) });
        return undefined;
      }
      case 'groupStop':
        this.trace?.stopped[report.stopped ? 'add' : 'delete'](report.thread);
        return undefined;
      case 'death':
        this.trace?.deaths.push({ pid: report.pid, signal: signalName(report.signal) });
        return undefined;
      case 'stopped':
        this.stoppedBy = signalName(report.signal);
        if (!this.leader) this.foreground = 'nobody';
        return { type: 'stopped', signal: this.stoppedBy };
      case 'continued':
        this.stoppedBy = undefined;
        return { type: 'continued' };
      case 'exited': {
        const { code, signal, coreDumped } = report;
        this.stoppedBy = undefined;
        this.outputAtExit = this.output.end;
        this.exit = {
          code: signal ? null : code,
          signal: signal ? signalName(signal) : null,
          coreDumped,
        };
        return { type: 'exited', ...this.exit };
      }
      case 'survivor':
        this.survivorPids.push(report.pid);
        return undefined;
      case 'hungUp':
        this.hungUp = true;
        return undefined;
      case 'sessionEmpty':
        this.sessionEmpty = true;
        return undefined;
      case 'finished':
        this.sessionEmpty = this.finished = true;
        this.output.append();
        return undefined;
      default:
        return undefined;
    }
  }
}
