import type { Difference, Termios } from '../../termios';
import { describeExit } from '../../testing/explain';
import { toRegExp } from '../../testing/search';
import type { Session } from '../../testing/session';
import { startJob } from '../../testing/spawn';
import type { Job, JobProcess, ScreenModes } from '../../testing/types';
import { isUnmet } from '../../testing/waits';

export interface Target {
  argv: [string, ...string[]];
  ready: string | undefined;
  /** The longest wait for the program to get ready, in milliseconds. */
  timeout: number;
}

// All in milliseconds.
const POLL = 10;
/** So long without output, a change of modes or use of the processor counts as quiet. */
const QUIET = 400;
/** What counts as quiet after the `--ready` text, which a program may print before it has set up. */
const BRIEF_QUIET = 100;
/** The longest wait for quiet from a program that animates. */
const RESTLESS = 3000;

const now = (): number => Number(process.hrtime.bigint() / 1_000_000n);

/** One run of the program under check. */
export class Subject {
  readonly job: Job;
  readonly session: Session;

  static async start({ argv: [command, ...args] }: Target): Promise<Subject> {
    const options = { screen: true, maxBuffer: 1 << 20 };
    const { job, session } = await startJob(command, args, options);
    return new Subject(job, session);
  }

  private constructor(job: Job, session: Session) {
    this.job = job;
    this.session = session;
  }

  /** Waits until the program is ready. Resolves with the reason if it never is. */
  async getReady({ ready, timeout }: Target): Promise<string | undefined> {
    const { record } = this.session;
    const over = (): boolean => this.job.state !== 'running';
    if (ready === undefined) {
      await this.settle(QUIET, timeout, () => over() || record.output.end > 0);
      if (record.output.end > 0) await this.settle(QUIET, Math.min(timeout, RESTLESS), over);
    } else if (await this.#shows(ready, timeout)) {
      await this.settle(BRIEF_QUIET, QUIET * 2, over);
    } else if (!over()) {
      return `did not print the --ready text within ${timeout / 1000} s`;
    }
    await this.session.sync();
    if (record.exit) return `${describeExit(record.exit)} before it could be tried`;
    return record.stoppedBy && `was stopped by ${record.stoppedBy} before it could be tried`;
  }

  /** Resolves with whether `test` comes true within the time. */
  async within(timeout: number, test: () => boolean): Promise<boolean> {
    try {
      return await this.session.waits.until(
        { goal: () => 'to react', check: () => test() || undefined, retryIn: () => POLL },
        { timeout },
      );
    } catch (error) {
      if (isUnmet(error)) return false;
      throw error;
    }
  }

  /**
   * Waits until the job has been quiet for `quiet` ms, `done` is true, or `limit` ms have passed. A
   * process that waits for the processor is not quiet, so a loaded machine gets more time.
   */
  async settle(quiet: number, limit: number, done: () => boolean = () => false): Promise<void> {
    let last = '';
    let since = now();
    await this.within(limit, () => {
      const state = `${this.session.record.output.end} ${this.session.termiosIfOpen()?.save()}`;
      if (state !== last || this.session.processes().some(({ busy }) => busy)) since = now();
      last = state;
      return done() || now() - since >= quiet;
    });
  }

  /** The live processes of the job's own group. */
  members(): JobProcess[] {
    return this.session.processes().filter(({ pgid }) => pgid === this.job.pgid);
  }

  /** How the terminal's modes differ from `reference`, by default those that it started with. */
  changedModes(reference?: Termios): Difference[] {
    return this.session.changedModes(this.job.termios(), reference);
  }

  async changedScreen(): Promise<(keyof ScreenModes)[]> {
    const { modes } = await this.job.screen();
    return (Object.keys(modes) as (keyof ScreenModes)[]).filter((name) => modes[name]);
  }

  /** Looks in the output and on the screen, since escape sequences may split the text in the first. */
  async #shows(text: string, timeout: number): Promise<boolean> {
    const { output } = this.session.record;
    const pattern = toRegExp(text.replace(/\r?\n/g, '\r\n'));
    for (const end = now() + timeout; ;) {
      const seen = output.end;
      const { lines } = await this.job.screen();
      const screen = lines.map((line) => `${line} `).join('\n');
      if (pattern.test(this.job.output) || screen.includes(text)) return true;
      if (this.job.state !== 'running' || now() >= end) return false;
      await this.within(
        Math.max(0, end - now()),
        () => output.end > seen || this.job.state !== 'running',
      );
    }
  }
}
