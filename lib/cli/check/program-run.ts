import { basename } from 'node:path';
import { addon, now } from '../../base';
import type { ScreenMode } from '../../escapes/mode-tracker';
import { type Job, type Screen, type SignalName, spawnJob } from '../../testing';
import {
  ciVariablesIn,
  inspect,
  type Inspection,
  unsupportedOptionOf,
} from '../../testing/inspection';
import type { Difference, Termios } from '../../termios';
import type { Member } from './processes';

export interface Step {
  kind: 'ready' | 'type' | 'press';
  text: string;
}

export interface CheckTarget {
  argv: [string, ...string[]];
  steps: Step[];
  /** The longest wait for the program to get ready, in milliseconds. */
  timeout: number;
  /** What to add to the program's environment. */
  env?: Record<string, string>;
}

export type { ScreenMode };

interface Sample {
  time: number;
  members: Member[];
  detached: Member[];
  output: number;
  screen: Screen;
  modes: ScreenMode[];
}

/** What is so in every sample of this many milliseconds counts as lasting. */
const RECENT = 100;

/** One run of the program under check, as it was at the last `sample`. */
export class ProgramRun {
  readonly inspection: Inspection;
  readonly record: Inspection['record'];
  /** The processes that were there when the check began, and those found since, by their pids. */
  readonly seen = new Map<number, Member>();
  #samples: Sample[] = [];

  /** Of `trace` and `descendants`, it gets what the system allows. */
  static async start(target: CheckTarget, trace: boolean, descendants = true): Promise<ProgramRun> {
    const [command, ...args] = target.argv;
    // That of a person's terminal. Ink, ora and others draw nothing if they take themselves to be in CI.
    const unset = ciVariablesIn(process.env).map((name) => [name, undefined] as const);
    const env = { ...Object.fromEntries(unset), ...target.env };
    const options = { screen: true, maxBuffer: 1 << 20, trace, descendants, env, extendEnv: true };
    try {
      return new ProgramRun(await spawnJob(command, args, options));
    } catch (error) {
      const option = unsupportedOptionOf(error);
      if (option === undefined) throw error;
      const follow = descendants && option !== 'descendants';
      return ProgramRun.start(target, trace && option !== 'trace', follow);
    }
  }

  private constructor(readonly job: Job) {
    this.inspection = inspect(job);
    this.record = this.inspection.record;
  }

  async sample(): Promise<void> {
    const { inspection, job, record } = this;
    const listed = (await inspection.settledProcesses()).map((one) => {
      // One that is ending has lost its arguments.
      const known = one.command === '' ? this.seen.get(one.pid) : undefined;
      const program =
        basename(addon().programOf(one.pid)) || (this.seen.get(one.pid)?.program ?? '');
      return { ...one, argv: known?.argv ?? one.argv, program };
    });
    for (const one of listed) this.seen.set(one.pid, one);
    const [last, output] = [this.#samples.at(-1), record.output.end];
    const screen = last?.output === output ? last.screen : await job.screen();
    // News of an end may have come in since the list was made.
    const members = listed.filter(
      ({ pid, detached }) => !detached && !record.sessionEmpty && !(record.exit && pid === job.pid),
    );
    const detached = listed.filter((one) => one.detached && !record.finished);
    // As the program has left them, also in the middle of a synchronised frame.
    const modes = record.modes.leftOn(screen.lines.length);
    const sample = { time: now(), members, detached, output, screen, modes };
    const recent = this.#samples.filter(({ time }) => time >= sample.time - RECENT);
    this.#samples = [...this.#samples.slice(-Math.max(recent.length, 2)), sample];
  }

  /** Forgets the processes that only helped the program to start. */
  begin(): void {
    const live = new Set(this.everyone.map(({ pid }) => pid));
    for (const pid of this.seen.keys()) if (!live.has(pid)) this.seen.delete(pid);
  }

  /** The live processes of the whole session. */
  get members(): Member[] {
    return this.#samples.at(-1)?.members ?? [];
  }

  /** The live processes that have left the session. */
  get detached(): Member[] {
    return this.#samples.at(-1)?.detached ?? [];
  }

  get everyone(): Member[] {
    return [...this.members, ...this.detached];
  }

  lives({ pid }: Member): boolean {
    return this.everyone.some((one) => one.pid === pid);
  }

  /** The process that the command started. */
  get first(): Member | undefined {
    return this.seen.get(this.job.pid);
  }

  /** The members that are no passing helpers. */
  get lasting(): Member[] {
    return this.members.filter(({ pid }) =>
      this.#samples.every(({ members }) => members.some((one) => one.pid === pid)),
    );
  }

  get lines(): string[] {
    return this.#samples.at(-1)?.screen.lines ?? [];
  }

  /** The screen's modes that are on now, or in every or some recent sample: a program may switch one as it draws. */
  screenModes(when: 'now' | 'every' | 'some' = 'now'): ScreenMode[] {
    const lists = this.#samples.slice(when === 'now' ? -1 : 0).map(({ modes }) => modes);
    const modes = [...new Set(lists.flat())];
    return modes.filter((mode) => when !== 'every' || lists.every((on) => on.includes(mode)));
  }

  /** How the terminal's settings differ from `reference`, by default those that it started with. */
  changedSettings(reference?: Termios): Difference[] {
    return this.inspection.changedSettings(this.job.termios(), reference);
  }

  /** Signals one of the members, and no other. */
  signal({ pid }: Member, signal: SignalName): void {
    try {
      if (pid > 1) process.kill(pid, signal);
    } catch {
      // It has just ended, or is another user's. The next sample shows what became of it.
    }
  }

  descendsFrom(pid: number, ancestor: number): boolean {
    const passed = new Set<number>();
    for (let at = this.seen.get(pid); at && !passed.has(at.pid); at = this.seen.get(at.ppid)) {
      if (at.ppid === ancestor) return true;
      passed.add(at.pid);
    }
    return false;
  }
}
