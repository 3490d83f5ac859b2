// The processes that a child has started, and how a signal reaches each of them once.
import type { ChildProcess } from 'node:child_process';
import { addon, isSupported } from '../base';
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

/** Once a child's tree has been listed, its members are remembered, also after the child's end. */
const trees = new WeakMap<ChildProcess, object | undefined>();

/** The children whose trees `killTree` is ending. */
export const beingEnded = new WeakSet<ChildProcess>();

export const isRemembered = (child: ChildProcess): boolean => trees.get(child) !== undefined;

/**
 * The live processes of a child's tree, each after its parent, or `undefined` if they cannot be known.
 *
 * @param group A process group that is known to be the child's.
 * @param ending They are about to be ended, so none that they start from now on may be lost.
 */
export function listTree(
  child: ChildProcess,
  { group = 0, ending = false } = {},
): Member[] | undefined {
  if (isSupported && isRunning(child) && !isRemembered(child))
    trees.set(child, addon().newTree(child.pid ?? 0));
  const tree = trees.get(child);
  return (
    tree &&
    addon()
      .listTree(tree, group, ending)
      .map(([pid, ppid, pgid, state, argv]) => {
        const isStopped = PROCESS_STATES[state] === 'stopped';
        return { pid, ppid, pgid, isStopped, isWatchdog: isWatchdog(argv) };
      })
      .filter((one) => !(one.isWatchdog && one.ppid === process.pid))
  );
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

/** Signals each, and continues those that are stopped, so that they can act on it. */
export function askToEnd(members: Member[], signal: NodeJS.Signals): void {
  for (const { pid } of signal === 'SIGKILL' ? members : inOrder(members)) trySignal(pid, signal);
  for (const { pid, isStopped } of members) if (isStopped) trySignal(pid, 'SIGCONT');
}
