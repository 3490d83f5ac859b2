import type { Termios } from '../../termios';
import { OutputLog } from './output';
import type { Report } from './protocol';
import { signalName } from '../signals';
import type { ExitStatus, JobEvent, SignalEvent, SignalName } from '../types';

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

  /** Takes in a report, and returns the event that it stands for, if any. */
  add(report: Report): JobEvent | undefined {
    const event = this.#apply(report);
    if (event) this.events.push(event);
    return event;
  }

  #apply(report: Report): JobEvent | undefined {
    switch (report.type) {
      case 'signal': {
        const { signal, origin, sender } = report;
        const event: SignalEvent = { type: 'signal', signal: signalName(signal), origin };
        if (sender > 0) event.sender = sender;
        this.signals.push(event);
        this.freshSignals.push(event);
        return event;
      }
      case 'stopped':
        this.stoppedBy = signalName(report.signal);
        this.foreground = false;
        return { type: 'stopped', signal: this.stoppedBy };
      case 'continued':
        this.stoppedBy = undefined;
        return { type: 'continued' };
      case 'exited': {
        const { code, signal, coreDumped } = report;
        this.stoppedBy = undefined;
        this.exit = {
          code: signal ? null : code,
          signal: signal ? signalName(signal) : null,
          coreDumped,
        };
        return { type: 'exited', ...this.exit };
      }
      case 'hungUp':
        this.hungUp = true;
        return undefined;
      case 'finished':
        this.finished = true;
        this.output.append();
        return undefined;
      default:
        return undefined;
    }
  }
}
