// Job control: the launcher and its children stop and continue as one job.
import { constants } from 'node:os';
import { addon, clearTimeout, setImmediate, setTimeout } from '../base';
import { Grouping, WatchdogMessage } from '../base/enums';
import { usesTerminal } from '../guard/lend';
import { isUnderWrapper, mayStop, stopWouldBe } from '../guard/suspend';
import type { LaunchedChild } from './launched-child';

const { SIGCONT, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU } = constants.signals;

/** bash's start_job sends no SIGCONT at the `fg` of a running job, so we poll this often, in ms. */
const POLL_INTERVAL = 50;

/** Whether a shell would learn that we have stopped by this signal, and could continue us. */
function isAwaited(signal: number, hasTerminal: boolean): boolean {
  if (process.pid === 1) return false;
  // That one stops no other process of the job, so the shell must be waiting for this very one.
  if (signal === SIGSTOP) return hasTerminal && !isUnderWrapper();
  return signal === SIGTSTP ? mayStop() : stopWouldBe() !== 'orphaned';
}

export class JobControl {
  /** The oldest first. */
  readonly #children: ReadonlySet<LaunchedChild>;
  readonly #suspend: () => unknown;
  #pollTimer: NodeJS.Timeout | undefined;
  /** The SIGCONTs that we have got since the last `resume`: whether each went to our whole group. */
  #continues: boolean[] = [];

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
  noteContinue(forGroup: boolean): void {
    if (this.#continues.push(forGroup) === 1)
      setImmediate(() => this.#continues.length > 0 && this.resume());
  }

  /** Call it when a SIGTSTP has been passed on. Any SIGCONT from now on is newer. */
  noteStopSignal(): void {
    for (const child of this.#children) {
      child.pause = undefined;
      child.watchdog?.tell(WatchdogMessage.StopSeen);
    }
    // A child that was paused sends no SIGCHLD.
    setImmediate(() => this.follow());
  }

  /** Call it when this process has sent a signal. A stop of the program's own making is not the job's. */
  noteSent(target: number, signal: number): void {
    const child = [...this.#children].find(({ pid }) => pid === Math.abs(target));
    if (!child || ![SIGCONT, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU].includes(signal)) return;
    child.pause = signal === SIGCONT || child.isSending ? undefined : 'sent';
    if (child.pause) child.watchdog?.tell(WatchdogMessage.StopSeen);
  }

  /** Passes on the terminal, if we have been given it, and then the SIGCONT. */
  resume(): void {
    const continues = this.#continues.splice(0);
    for (const child of continues.length > 0 ? this.#children : []) {
      // If it has had one of them, the others are likely those its watchdog missed between stops.
      const lacking = continues.map((forGroup) => child.whoLacks('SIGCONT', forGroup));
      if (lacking.every(Boolean))
        child.continueDue ??= lacking.includes('group') ? 'group' : 'child';
    }
    const { holder } = this;
    const terminal = holder?.terminal;
    if (holder && terminal?.handTo(holder.pid, Boolean(holder.continueDue)))
      holder.continueDue = undefined;
    clearTimeout(this.#pollTimer);
    if (terminal && terminal.foreground > 0 && terminal.foreground !== holder?.pid)
      this.#pollTimer = setTimeout(() => this.resume(), POLL_INTERVAL).unref();
    for (const child of this.#children) {
      if (child.continueDue) child.send('SIGCONT', child.continueDue);
      child.continueDue = undefined;
    }
  }

  /** Follows each child that has stopped. */
  follow(): void {
    if (this.#continues.length > 0) this.resume();
    for (const child of this.#children) {
      const signal = child.continueDue ? 0 : addon().stopOf(child.pid, false);
      if (signal && child.pause && !child.askWatchdog()) child.pause = 'seen';
      else if (signal) this.#onStop(child, signal);
      else if (child.pause === 'seen') child.pause = undefined;
      if (!signal && !child.continueDue && child === this.holder)
        child.watchdog?.tell(WatchdogMessage.StopSeen);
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
    if (isAwaited(signal, terminal !== undefined)) return this.#stopWith(child, signal);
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
    for (const one of [child, ...others]) one.continueDue = one.hasGroup ? 'group' : undefined;
    child.askWatchdog();
    // It has gone on first, and its watchdog has woken us.
    if (child.grouping !== Grouping.Shared && child.delivered.has('SIGCONT'))
      child.continueDue = undefined;
    if (!stopped) this.resume();
  }
}
