// One running child of a launcher, and how signals reach it.
import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { addon } from '../base';
import { Grouping, WatchdogMessage } from '../base/enums';
import { getpgid } from '../termios';
import { interceptKill } from '../node/child-handle';
import { leadsGroup } from './process-group';
import type { ChildTerminal } from './child-terminal';
import type { DeliveredSignals } from './delivered-signals';
import type { Started } from './start';
import {
  askToEnd,
  beingEnded,
  inOrder,
  isRemembered,
  isRunning,
  listTree,
  trySignal,
} from './tree';
import type { Watchdog } from './watchdog';

/** Whom a signal is passed on to. */
export type Target = 'child' | 'group';

/** Those that end a job. Any other is a message for the program itself. */
const ENDS_JOB = /^SIG(HUP|INT|QUIT|TERM)$/;

export class LaunchedChild {
  readonly process: ChildProcess;
  readonly pid: number;
  readonly watchdog: Watchdog | undefined;
  /** We have been continued, or are about to be, and it has not. */
  continueDue: Target | undefined;
  /** The program in the launcher has sent it a stop signal, and has then seen it stopped. */
  pause: 'sent' | 'seen' | undefined;
  /** The signal that is being sent is one that we pass on, and not the program's. */
  isSending = false;
  /** The signals that end a job, and that we have passed on to it alone. */
  readonly #passedOn = new Set<NodeJS.Signals>();

  constructor(
    { child, watchdog }: Started,
    readonly grouping: Grouping,
    readonly delivered: DeliveredSignals,
    /** There is none without a controlling terminal. */
    readonly terminal: ChildTerminal | undefined,
  ) {
    this.process = child;
    this.pid = child.pid;
    this.watchdog = watchdog;
    interceptKill(child, (signal) => {
      const known =
        typeof signal === 'number' ? signal > 0 : Object.hasOwn(constants.signals, signal);
      if (!known || !isRunning(child)) return false;
      // In any case, for a `killTree` that comes after the child's end.
      const members = listTree(child) ?? [];
      if (this.hasGroup) return this.#signalGroup(signal);
      const group = getpgid();
      const near = members.filter(({ pid, pgid }) => pid === this.pid || pgid === group);
      // If none can be reached, Node tells why.
      return inOrder(near).filter(({ pid }) => trySignal(pid, signal)).length > 0;
    });
  }

  /**
   * Whether it leads a group that stands for our job. It may have made that itself, as timeout(1)
   * does, which would have changed nothing if it had been in our place as the job's leader.
   */
  get hasGroup(): boolean {
    if (this.grouping !== Grouping.Shared) return true;
    return leadsGroup() && addon().getpgid(this.pid) === this.pid;
  }

  /** Catches up with the watchdog. Returns whether a stop signal is the latest that the child has had. */
  askWatchdog(message?: WatchdogMessage): boolean {
    return this.watchdog?.ask(this.delivered, message) ?? false;
  }

  /** Who lacks a signal that we have just got. `forGroup` says that it went to our whole group. */
  whoLacks(signal: NodeJS.Signals, forGroup: boolean): Target | undefined {
    const stopping = this.askWatchdog();
    const delivered = this.delivered.take(signal);
    // It has left its watchdog behind in our group.
    if (this.grouping === Grouping.Shared && this.hasGroup) return delivered ? 'group' : 'child';
    // An older SIGCONT would call the stop off.
    if (delivered || (stopping && signal === 'SIGCONT')) return undefined;
    return forGroup && this.hasGroup ? 'group' : 'child';
  }

  send(signal: NodeJS.Signals, target: Target = this.hasGroup ? 'group' : 'child'): void {
    if (!isRunning(this.process)) return;
    this.isSending = true;
    if (target === 'child' || !this.#signalGroup(signal)) {
      if (ENDS_JOB.test(signal) && listTree(this.process)) this.#passedOn.add(signal);
      trySignal(this.pid, signal);
    }
    this.isSending = false;
  }

  #signalGroup(signal: NodeJS.Signals | number): boolean {
    // The watchdog must not take it for a key's, and repeat it to us.
    const repeats = this.grouping === Grouping.Foreground;
    if (repeats) this.askWatchdog(WatchdogMessage.Mute);
    const sent = trySignal(-this.pid, signal);
    if (repeats) this.askWatchdog();
    return sent;
  }

  /** Call it when it has ended. If a signal that we passed on is the cause, the rest of its tree gets that. */
  finish(diedBy: NodeJS.Signals | null): void {
    this.askWatchdog();
    this.watchdog?.end();
    if (!isRemembered(this.process) || beingEnded.has(this.process)) return;
    const group = this.grouping !== Grouping.Shared && trySignal(-this.pid, 0) ? this.pid : 0;
    const rest = listTree(this.process, { group }) ?? [];
    const signal = [diedBy ?? 'SIGTERM', 'SIGTERM' as const].find((one) => this.#passedOn.has(one));
    if (signal) askToEnd(rest, signal);
  }

  /** Asks its tree to end, because we exit. The watchdog sees to it that it does. */
  abandon(): void {
    const members = listTree(this.process, { ending: true });
    this.askWatchdog(WatchdogMessage.Exiting);
    if (members && !this.process.killed) return askToEnd(members, 'SIGTERM');
    if (!this.process.killed) this.process.kill();
    if (addon().stopOf(this.pid, false)) this.send('SIGCONT');
  }
}
