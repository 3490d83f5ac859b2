// The processes that a child has started, and how a signal reaches each of them once.
import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { addon, isSupported, now } from '../base';
import { PROCESS_STATES } from '../base/enums';

export interface Member {
  pid: number;
  ppid: number;
  pgid: number;
  isStopped: boolean;
  /** Every release finds a launcher's watchdogs by the argument `keep`, so that must stay. */
  isWatchdog: boolean;
}

export const isWatchdog = (argv: string): boolean => argv.includes('/ttysig-launcher\0keep\0');

/** Until it is collected, its pid cannot be another's. */
export const isRunning = ({ pid, exitCode, signalCode }: ChildProcess): boolean =>
  pid !== undefined && exitCode === null && signalCode === null;

/** The process may have ended just now, or may have become another user's. */
export function trySignal(target: number, signal: NodeJS.Signals | number): boolean {
  try {
    return Math.abs(target) > 1 && process.kill(target, signal);
  } catch {
    return false;
  }
}

/**
 * The members to signal, in order. Each comes before its children, or it could take their deaths for a failure.
 * The watchdogs of launchers among them come first. Such a launcher then passes nothing on to a child in
 * its own group, and passes the signal on to the whole of any other group, which is therefore left out.
 */
export function inOrder(members: Member[]): Member[] {
  const watchdogs = members.filter((one) => one.isWatchdog);
  const isBeside = ({ ppid, pgid }: Member): boolean =>
    members.some((one) => one.pid === ppid && one.pgid === pgid);
  const hasLauncher = ({ ppid }: Member): boolean => members.some(({ pid }) => pid === ppid);
  const relayed = watchdogs
    .filter((one) => hasLauncher(one) && !isBeside(one))
    .map(({ pgid }) => pgid);
  return [...new Set([...watchdogs, ...members])].filter(({ pgid }) => !relayed.includes(pgid));
}

/** For so many milliseconds, a second wish to end a process by the same signal counts as the first. */
const SAME_REQUEST = 1000;

/** The trees that have been asked to end. Their members are remembered, also after the child's end. */
export const endingTrees = new WeakMap<ChildProcess, Tree>();

export class Tree {
  /** Settles when `killTree` is done with it. */
  ended: Promise<unknown> | undefined;
  readonly #handle: object;
  /** When each member was last sent each signal. */
  readonly #sent = new Map<string, number>();

  /** There is none if the child has gone, or if the system has no process table. */
  static of(child: ChildProcess): Tree | undefined {
    if (endingTrees.has(child) || !isSupported || !isRunning(child)) return endingTrees.get(child);
    const handle = addon().newTree(child.pid ?? 0);
    return handle && new Tree(handle);
  }

  private constructor(handle: object) {
    this.#handle = handle;
  }

  /**
   * Its live processes, each after its parent.
   *
   * @param group A process group that is known to be the child's.
   * @param ending They are about to be ended, so none that they start from now on may be lost.
   */
  list({ group = 0, ending = false } = {}): Member[] {
    return addon()
      .listTree(this.#handle, group, ending)
      .map(([pid, ppid, pgid, state, argv]) => {
        const isStopped = PROCESS_STATES[state] === 'stopped';
        return { pid, ppid, pgid, isStopped, isWatchdog: isWatchdog(argv) };
      })
      .filter((one) => !(one.isWatchdog && one.ppid === process.pid));
  }

  noteSent(pid: number, signal: NodeJS.Signals): void {
    this.#sent.set(`${pid} ${signal}`, now());
  }

  hasJustHad(pid: number, signal: NodeJS.Signals): boolean {
    return now() - (this.#sent.get(`${pid} ${signal}`) ?? -Infinity) < SAME_REQUEST;
  }

  /** Returns whether it could. */
  signal(pid: number, signal: NodeJS.Signals): boolean {
    this.noteSent(pid, signal);
    return addon().signalMember(this.#handle, pid, constants.signals[signal]);
  }

  /** Signals each, and continues those that are stopped, so that they can act on it. */
  askToEnd(members: Member[], signal: NodeJS.Signals): void {
    for (const { pid } of signal === 'SIGKILL' ? members : inOrder(members))
      if (!this.hasJustHad(pid, signal)) this.signal(pid, signal);
    for (const { pid, isStopped } of members) if (isStopped) trySignal(pid, 'SIGCONT');
  }
}
