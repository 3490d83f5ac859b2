import type { Termios } from '../termios';
import { OutputLog } from './output';
import { type Frame, ORIGINS, Report } from './protocol';
import { signalName } from './signals';
import type { ExitStatus, JobEvent, SignalEvent, SignalName } from './types';

/** All that is known of a job: what the supervisor reported, and what the test last did. */
export class JobRecord {
  readonly output: OutputLog;
  readonly events: JobEvent[] = [];
  readonly signals: SignalEvent[] = [];
  /** The signals that no wait has consumed. */
  readonly freshSignals: SignalEvent[] = [];
  stoppedBy: SignalName | undefined;
  exit: ExitStatus | undefined;
  /** No process of the job is left. */
  finished = false;
  hungUp = false;
  foreground: boolean;
  readonly orphaned: boolean;

  lastKey: { byte: number; termios: Termios; raised: SignalName[] } | undefined;
  lastTypedByte: number | undefined;
  readonly sentToPidOnly = new Set<SignalName>();

  constructor(options: { maxBuffer: number; background: boolean; orphaned: boolean }) {
    this.output = new OutputLog(options.maxBuffer);
    this.foreground = !options.background;
    this.orphaned = options.orphaned;
  }

  /** Takes in a frame, and returns the event that it stands for, if any. */
  add(frame: Frame): JobEvent | undefined {
    const event = this.#apply(frame);
    if (event) this.events.push(event);
    return event;
  }

  #apply({ type, a, b, c }: Frame): JobEvent | undefined {
    switch (type) {
      case Report.Signal: {
        const event: SignalEvent = {
          type: 'signal',
          signal: signalName(a),
          origin: ORIGINS[b] ?? 'unknown',
        };
        if (c > 0) event.sender = c;
        this.signals.push(event);
        this.freshSignals.push(event);
        return event;
      }
      case Report.Stopped:
        this.stoppedBy = signalName(a);
        this.foreground = false;
        return { type: 'stopped', signal: this.stoppedBy };
      case Report.Continued:
        this.stoppedBy = undefined;
        return { type: 'continued' };
      case Report.Exited:
        this.stoppedBy = undefined;
        this.exit = { code: b ? null : a, signal: b ? signalName(b) : null, coreDumped: c !== 0 };
        return { type: 'exited', ...this.exit };
      case Report.HungUp:
        this.hungUp = true;
        return undefined;
      case Report.Finished:
        this.finished = true;
        this.output.append();
        return undefined;
      default:
        return undefined;
    }
  }
}
