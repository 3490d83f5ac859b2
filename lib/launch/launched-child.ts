// One running child of a launcher, and how signals reach it.
import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { addon } from '../base';
import { Grouping, WatchdogMessage } from '../base/enums';
import { getpgid, getsid } from '../termios';
import { interceptKill } from '../node/child-handle';
import { leadsGroup } from './process-group';
import type { ChildTerminal } from './child-terminal';
import type { DeliveredSignals } from './delivered-signals';
import type { Started, Watchdog } from './start';

const { signals } = constants;

/** Those that end a job, and those of job control. Any other is a message for the program itself. */
const FOR_WHOLE_GROUP = /^SIG(HUP|INT|QUIT|TERM|TSTP|CONT|WINCH)$/;

/** The process may have ended just now, or may have become another user's. */
function trySignal(target: number, signal: NodeJS.Signals | number): boolean {
  try {
    return Math.abs(target) > 1 && process.kill(target, signal);
  } catch {
    return false;
  }
}

/**
 * A process and its descendants in our group, in the order to signal them. Each comes before its
 * children, or it could take their deaths for a failure. Other launchers' watchdogs come first, so that
 * the signal is not passed on. Every release finds those by the argument `keep`, so it must stay.
 */
function treeInGroup(root: number): number[] {
  const listed = addon().listSession(getsid());
  const group = getpgid();
  const members = typeof listed === 'number' ? [] : listed.filter(([, , pgid]) => pgid === group);
  const tree = new Set([root]);
  const watchdogs: number[] = [];
  for (const parent of tree) {
    for (const [pid, ppid, , , argv] of members) {
      if (ppid !== parent || pid === process.pid) continue;
      if (argv.includes('/ttysig-launcher\0keep\0')) watchdogs.push(pid);
      else tree.add(pid);
    }
  }
  return [...watchdogs, ...tree];
}

export class LaunchedChild {
  readonly process: ChildProcess;
  readonly pid: number;
  readonly watchdog: Watchdog | undefined;
  /** We have been continued, or are about to be, and it has not. */
  continueDue = false;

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
      const known = typeof signal === 'number' ? signal > 0 : Object.hasOwn(signals, signal);
      if (!known || !this.#isAlive) return false;
      const reached = this.hasGroup
        ? [this.#signalGroup(signal)]
        : treeInGroup(this.pid).map((target) => trySignal(target, signal));
      // If none can be reached, Node tells why.
      return reached.includes(true);
    });
  }

  /** Until it is collected, its pid cannot be another's. */
  get #isAlive(): boolean {
    return this.process.exitCode === null && this.process.signalCode === null;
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
  askWatchdog(message = WatchdogMessage.Report): boolean {
    const [delivered = [], stopping = false] = this.watchdog?.ask(message) ?? [];
    this.delivered.add(delivered);
    return stopping;
  }

  /** Whether a signal that we have just got is news to it. */
  lacks(signal: NodeJS.Signals): boolean {
    const stopping = this.askWatchdog();
    const delivered = this.delivered.take(signal);
    const hasLeftWatchdog = this.grouping === Grouping.Shared && this.hasGroup;
    // An older SIGCONT would call the stop off.
    return hasLeftWatchdog || !(delivered || (stopping && signal === 'SIGCONT'));
  }

  send(signal: NodeJS.Signals): void {
    const toGroup = FOR_WHOLE_GROUP.test(signal) && this.hasGroup;
    if (this.#isAlive && !(toGroup && this.#signalGroup(signal))) trySignal(this.pid, signal);
  }

  #signalGroup(signal: NodeJS.Signals | number): boolean {
    // The watchdog must not take it for a key's, and repeat it to us.
    const repeats = this.grouping === Grouping.Foreground;
    if (repeats) this.askWatchdog(WatchdogMessage.Mute);
    const sent = trySignal(-this.pid, signal);
    if (repeats) this.askWatchdog();
    return sent;
  }

  /** Asks it to end, because we exit. The watchdog sees to it that it does. */
  abandon(): void {
    this.watchdog?.tell(WatchdogMessage.Exiting);
    if (!this.process.killed) this.process.kill();
    if (addon().stopOf(this.pid, false)) this.send('SIGCONT');
  }
}
