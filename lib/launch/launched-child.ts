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
import { endingTrees, inOrder, isRunning, type Member, Tree, trySignal } from './tree';
import type { Watchdog } from './watchdog';

/** Whom a signal is passed on to. */
export type Target = 'child' | 'group';

/** Those that end a job. Any other is a message for the program itself. */
const ENDS_JOB = /^SIG(HUP|INT|QUIT|TERM)$/;
/** With these, `kill()` can only be meant to end the child. SIGHUP may ask for a reload. */
const MEANT_TO_END = /^SIG(INT|QUIT|TERM|KILL)$/;

const nameOf = (signal: string | number): NodeJS.Signals | undefined =>
  Object.entries(constants.signals).find((entry) => entry.includes(signal))?.[0] as
    NodeJS.Signals | undefined;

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
  /** Its tree as it was at the last signal of each kind, in case it dies of that. */
  readonly #treesAt = new Map<NodeJS.Signals, Tree>();
  /** The program has asked the whole tree to end. */
  #isAsked = false;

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
    interceptKill(child, (signal) => this.#kill(signal));
  }

  /** Returns false if no process could be reached. Node then tells why. */
  #kill(signal: NodeJS.Signals | number): boolean {
    const name = nameOf(signal);
    if (!(name ?? (typeof signal === 'number' && signal > 0)) || !isRunning(this.process))
      return false;
    const isMeantToEnd = MEANT_TO_END.test(name ?? '');
    this.#isAsked ||= isMeantToEnd;
    const [tree, members] = this.#remember(name, isMeantToEnd);
    const group = this.hasGroup ? this.pid : getpgid();
    const near = members.filter(({ pid, pgid }) => pid === this.pid || pgid === group);
    if (name) for (const { pid } of near) tree?.noteSent(pid, name);
    if (this.hasGroup) return this.#signalGroup(signal);
    return inOrder(near).filter(({ pid }) => trySignal(pid, signal)).length > 0;
  }

  /** Lists the tree before a signal, since the child's death would hide its descendants. */
  #remember(
    signal: NodeJS.Signals | undefined,
    isMeantToEnd: boolean,
  ): [Tree | undefined, Member[]] {
    const tree = Tree.of(this.process);
    if (tree && signal) this.#treesAt.set(signal, tree);
    if (tree && isMeantToEnd) endingTrees.set(this.process, tree);
    return [tree, tree?.list() ?? []];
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

  /**
   * Who lacks a signal that we have just got. `forGroup` says that it went to our whole group. One that is sent to us
   * and to the child one by one, as by pkill, can arrive twice. So can the second of two ^Cs that the kernel has merged
   * in the watchdog: to drop it would lose a `kill` that follows a key. A test that counts them should call
   * `waitForIdle` between the keys.
   */
  whoLacks(signal: NodeJS.Signals, forGroup: boolean): Target | undefined {
    const stopping = this.askWatchdog();
    const delivered = this.delivered.take(signal);
    // It has left its watchdog behind in our group. A SIGKILL or SIGSTOP to that group misses it.
    if (this.grouping === Grouping.Shared && this.hasGroup) return delivered ? 'group' : 'child';
    // An older SIGCONT would call the stop off.
    if (delivered || (stopping && signal === 'SIGCONT')) return undefined;
    return forGroup && this.hasGroup ? 'group' : 'child';
  }

  send(signal: NodeJS.Signals, target: Target = this.hasGroup ? 'group' : 'child'): void {
    const ending = endingTrees.get(this.process);
    // A listener of the program's has called killTree for this very signal.
    if (!isRunning(this.process) || (ending?.ended && ending.hasJustHad(this.pid, signal))) return;
    const ends = ENDS_JOB.test(signal);
    const [tree, members = []] = ends ? this.#remember(signal, signal === 'SIGTERM') : [];
    this.isSending = true;
    if (target === 'group' && this.#signalGroup(signal)) {
      for (const { pid, pgid } of members) if (pgid === this.pid) tree?.noteSent(pid, signal);
    } else {
      tree?.noteSent(this.pid, signal);
      if (ends) this.#passedOn.add(signal);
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

  /**
   * Call it when it has ended. If a signal that we passed on is the cause, the rest of its tree gets that.
   * If `killTree` is at work on it, the watchdog stays for the promise that is returned.
   */
  finish(diedBy: NodeJS.Signals | null): Promise<unknown> | undefined {
    this.askWatchdog();
    const tree = endingTrees.get(this.process) ?? (diedBy ? this.#treesAt.get(diedBy) : undefined);
    if (tree?.ended) return tree.ended.then(() => this.watchdog?.end());
    this.watchdog?.end();
    if (!tree) return undefined;
    endingTrees.set(this.process, tree);
    const group = this.grouping !== Grouping.Shared && trySignal(-this.pid, 0) ? this.pid : 0;
    const rest = tree.list({ group });
    const signal = [diedBy, 'SIGTERM' as const].find((one) => one && this.#passedOn.has(one));
    if (signal) tree.askToEnd(rest, signal);
    return undefined;
  }

  /** Asks its tree to end, because we exit. The watchdog sees to it that it does. */
  abandon(): void {
    const tree = Tree.of(this.process);
    const members = tree?.list({ ending: true }) ?? [];
    this.askWatchdog(WatchdogMessage.Exiting);
    const isDue = !this.#isAsked && !tree?.ended;
    if (isDue && tree) tree.askToEnd(members, 'SIGTERM');
    else if (isDue) this.process.kill();
    // A pause that has only just been sent does not show yet.
    if (this.pause || addon().stopOf(this.pid, false)) this.process.kill('SIGCONT');
  }
}
