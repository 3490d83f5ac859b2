// Job control: the launcher and its children stop and continue as one job.
import { constants } from 'node:os';
import { addon } from '../base';
import { Grouping, WatchdogMessage } from '../base/enums';
import { usesTerminal } from '../guard/lend';
import { mayStop, stopWouldBe } from '../guard/suspend';
import type { LaunchedChild } from './launched-child';

const { SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU } = constants.signals;

/** bash's start_job sends no SIGCONT at the `fg` of a running job, so we poll this often, in ms. */
const POLL_INTERVAL = 50;

export class JobControl {
  /** The oldest first. */
  readonly #children: ReadonlySet<LaunchedChild>;
  readonly #suspend: () => unknown;
  #pollTimer: NodeJS.Timeout | undefined;
  /** How many SIGCONTs we have got since the last `resume`. */
  #continues = 0;

  /** @param suspend Stops our group, and has our guards restore the terminal first. */
  constructor(children: ReadonlySet<LaunchedChild>, suspend: () => unknown) {
    this.#children = children;
    this.#suspend = suspend;
  }

  /** The child whose turn it is at the terminal. The others wait in the background. */
  get holder(): LaunchedChild | undefined {
    return [...this.#children].find(({ grouping }) => grouping === Grouping.Foreground);
  }

  /** It is passed on after the signals that came with it, so that `kill %1` ends a child before that stops again. */
  noteContinue(): void {
    if (this.#continues++ === 0) setImmediate(() => this.#continues > 0 && this.resume());
  }

  /** Passes on the terminal, if we have been given it, and then the SIGCONT. */
  resume(): void {
    for (const child of this.#continues > 0 ? this.#children : []) {
      // If it has had one of them, the others are likely those its watchdog missed between stops.
      const lacked = Array.from({ length: this.#continues }, () => child.lacks('SIGCONT'));
      child.continueDue ||= lacked.every(Boolean);
    }
    this.#continues = 0;
    const { holder } = this;
    const terminal = holder?.terminal;
    if (holder && terminal?.handTo(holder.pid, holder.continueDue)) holder.continueDue = false;
    clearTimeout(this.#pollTimer);
    if (terminal && terminal.foreground > 0 && terminal.foreground !== holder?.pid)
      this.#pollTimer = setTimeout(() => this.resume(), POLL_INTERVAL).unref();
    for (const child of this.#children) {
      if (child.continueDue) child.send('SIGCONT');
      child.continueDue = false;
    }
  }

  /** Follows each child that has stopped. */
  follow(): void {
    if (this.#continues > 0) this.resume();
    for (const child of this.#children) {
      const signal = child.continueDue ? 0 : addon().stopOf(child.pid, false);
      if (signal) this.#onStop(child, signal);
    }
  }

  #onStop(child: LaunchedChild, signal: number): void {
    const { terminal } = child;
    const wantsTerminal = terminal !== undefined && (signal === SIGTTIN || signal === SIGTTOU);
    if (wantsTerminal && child.hasGroup) {
      if (child.grouping === Grouping.Foreground && child !== this.holder) return;
      if (terminal.handTo(child.pid, true)) return;
      if (terminal.foreground === child.pid) return child.send('SIGCONT');
    }
    const isNoticed = signal === SIGTSTP ? mayStop() : stopWouldBe() !== 'orphaned';
    if (process.pid !== 1 && isNoticed) return this.#stopWith(child, signal);
    // No shell could continue us. In our place, the child would have stopped only by SIGSTOP. One that
    // waits for the terminal would stop again at once, so it is hung up, as such jobs are: setpgid(2).
    if (signal === SIGSTOP) return;
    if (wantsTerminal) child.send('SIGHUP');
    child.send('SIGCONT');
  }

  #stopWith(child: LaunchedChild, signal: number): void {
    const { terminal } = child;
    const native = addon();
    // The terminal's ^Z has reached only this child's group.
    const wholeJob = child.grouping === Grouping.Foreground || terminal?.foreground === child.pid;
    const others = [...this.#children].filter((one) => wholeJob && one !== child);
    for (const other of others) if (other.hasGroup) other.send('SIGTSTP');
    // It would run before our SIGCONT listener, and the child would be continued twice.
    clearTimeout(this.#pollTimer);
    child.watchdog?.tell(WatchdogMessage.Stopping);
    // So that it does not take a later ^Z for this one.
    child.askWatchdog();
    const guarded = terminal !== undefined && !terminal.hasInput && usesTerminal(terminal.fd);
    const stopped = guarded
      ? native.stopOf(child.pid, true) && this.#suspend()
      : native.followStop(child.pid, signal, wholeJob);
    child.watchdog?.tell(WatchdogMessage.Running);
    // Not only in our SIGCONT listener: a quick ^Z discards that signal.
    for (const one of [child, ...others]) one.continueDue = one.hasGroup;
    if (!stopped) this.resume();
  }
}
