import type { Difference, Termios } from '../../termios';
import { describeExit, inspect, type Inspection, isUnmet } from '../../testing/inspection';
import { spawnJob } from '../../testing';
import type { Job, JobProcess, ScreenModes } from '../../testing';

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
  readonly inspection: Inspection;

  static async start({ argv: [command, ...args] }: Target): Promise<Subject> {
    const options = { screen: true, maxBuffer: 1 << 20 };
    const job = await spawnJob(command, args, options);
    const inspection = inspect(job);
    return new Subject(job, inspection);
  }

  private constructor(job: Job, inspection: Inspection) {
    this.job = job;
    this.inspection = inspection;
  }

  /** Waits until the program is ready. Resolves with the reason if it never is. */
  async getReady({ ready, timeout }: Target): Promise<string | undefined> {
    const over = (): boolean => this.job.state !== 'running';
    if (ready === undefined) {
      await this.settle(QUIET, timeout, () => over() || this.inspection.outputSize > 0);
      if (this.inspection.outputSize > 0)
        await this.settle(QUIET, Math.min(timeout, RESTLESS), over);
    } else if (await this.#shows(ready, timeout)) {
      await this.settle(BRIEF_QUIET, QUIET * 2, over);
    } else if (!over()) {
      return `did not print the --ready text within ${timeout / 1000} s`;
    }
    await this.inspection.sync();
    if (this.inspection.exit)
      return `${describeExit(this.inspection.exit)} before it could be tried`;
    return (
      this.inspection.stoppedBy &&
      `was stopped by ${this.inspection.stoppedBy} before it could be tried`
    );
  }

  /** Resolves with whether `test` comes true within the time. */
  async within(timeout: number, test: () => boolean): Promise<boolean> {
    try {
      return await this.inspection.until(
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
      const state = `${this.inspection.outputSize} ${this.inspection.termiosIfOpen()?.save()}`;
      if (state !== last || this.inspection.processes().some(({ busy }) => busy)) since = now();
      last = state;
      return done() || now() - since >= quiet;
    });
  }

  /** The live processes of the job's own group. */
  members(): JobProcess[] {
    return this.inspection.processes().filter(({ pgid }) => pgid === this.job.pgid);
  }

  /** How the terminal's modes differ from `reference`, by default those that it started with. */
  changedModes(reference?: Termios): Difference[] {
    return this.inspection.changedModes(this.job.termios(), reference);
  }

  async changedScreen(): Promise<(keyof ScreenModes)[]> {
    const { modes } = await this.job.screen();
    return (Object.keys(modes) as (keyof ScreenModes)[]).filter((name) => modes[name]);
  }

  /** Looks in the output and on the screen, since escape sequences may split the text in the first. */
  async #shows(text: string, timeout: number): Promise<boolean> {
    const printed = text.replace(/\r?\n/g, '\r\n');
    for (const end = now() + timeout; ;) {
      const seen = this.inspection.outputSize;
      const { lines } = await this.job.screen();
      const screen = lines.map((line) => `${line} `).join('\n');
      if (this.job.output.includes(printed) || screen.includes(text)) return true;
      if (this.job.state !== 'running' || now() >= end) return false;
      await this.within(
        Math.max(0, end - now()),
        () => this.inspection.outputSize > seen || this.job.state !== 'running',
      );
    }
  }
}
