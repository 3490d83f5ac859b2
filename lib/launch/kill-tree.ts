import { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import {
  clearTimeout,
  keysOf,
  now,
  outOfRange,
  own,
  setImmediate,
  setTimeout,
  string,
  systemError,
  unknownName,
  wrongType,
} from '../base';
import { endingTrees, isRunning, type Member, Tree, trySignal } from './tree';

export interface KillTreeOptions {
  signal?: NodeJS.Signals | undefined;
  forceAfter?: number | undefined;
}

/** Only a parent hears of a process's end, so the others are looked for: at first every millisecond, and at last this seldom. */
const LONGEST_PAUSE = 32;

function checked(child: unknown, options: KillTreeOptions): [NodeJS.Signals, number] {
  if (!(child instanceof ChildProcess))
    throw wrongType('child', 'a ChildProcess, as spawn returns it', child);
  keysOf('options', options, ['signal', 'forceAfter']);
  const { signal = 'SIGTERM', forceAfter = 5000 } = options;
  if (!own<number>(constants.signals, string('signal', signal)))
    throw unknownName('signal', signal, Object.keys(constants.signals));
  if (typeof forceAfter !== 'number') throw wrongType('forceAfter', 'a number', forceAfter);
  if (!(forceAfter >= 0)) throw outOfRange('forceAfter', '0 or more milliseconds', forceAfter);
  return [signal, forceAfter];
}

/** Waits for so many milliseconds, or until the child exits. */
function pause(child: ChildProcess, time: number): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      child.off('exit', end);
      resolve();
    };
    const timer = setTimeout(end, time);
    child.on('exit', end);
  });
}

/** libuv reads signals only when it polls, and can tell of a child's exit before a signal that came earlier. */
const afterNextPoll = (): Promise<void> =>
  new Promise((resolve) => setImmediate(() => setImmediate(resolve)));

async function killAlone(
  child: ChildProcess,
  signal: NodeJS.Signals,
  forceAt: number,
): Promise<void> {
  if (!isRunning(child)) return;
  child.kill(signal);
  if (process.platform !== 'win32') trySignal(child.pid ?? 0, 'SIGCONT');
  while (isRunning(child)) {
    await pause(child, LONGEST_PAUSE);
    if (now() >= forceAt && isRunning(child) && !child.kill('SIGKILL')) throw notPermitted([child]);
  }
  await afterNextPoll();
}

const notPermitted = (left: { pid?: number | undefined }[]): Error =>
  systemError(-constants.errno.EPERM, 'kill', left.map(({ pid }) => pid).join(', '));

export async function endTree(child: ChildProcess, options: KillTreeOptions = {}): Promise<void> {
  const [signal, forceAfter] = checked(child, options);
  const forceAt = now() + forceAfter;
  const tree = Tree.of(child);
  if (!tree) return killAlone(child, signal, forceAt);
  endingTrees.set(child, tree);
  if (isRunning(child)) Object.assign(child, { killed: true });
  const ending = killAll(child, tree, signal, forceAt);
  tree.ended = ending.catch(() => undefined);
  // Before the caller starts another child, a launcher has the terminal back, and a ^C has reached its listeners.
  return ending.finally(afterNextPoll);
}

async function killAll(
  child: ChildProcess,
  tree: Tree,
  signal: NodeJS.Signals,
  forceAt: number,
): Promise<void> {
  let members = tree.list({ ending: true });
  tree.askToEnd(members, signal);
  const asked = new Set(members.map(({ pid }) => pid));

  let unreached: Member[] = [];
  for (
    let time = 1;
    members.length > 0 || isRunning(child);
    time = Math.min(2 * time, LONGEST_PAUSE)
  ) {
    await pause(child, time);
    const wasStopped = new Set(members.flatMap(({ pid, isStopped }) => (isStopped ? pid : [])));
    members = tree.list({ ending: true });
    if (now() >= forceAt) {
      // Twice, since the first time it may only have ended just then.
      const refuses = members.every(({ pid }) => unreached.some((one) => one.pid === pid));
      if (refuses && members.length > 0) throw notPermitted(members);
      unreached = members.filter(({ pid }) => !tree.signal(pid, 'SIGKILL'));
      continue;
    }
    // One that was started since may be how its parent closes, so it is left to that parent while that lives.
    const pids = new Set(members.map(({ pid }) => pid));
    const orphans = members.filter(({ pid, ppid }) => !asked.has(pid) && !pids.has(ppid));
    tree.askToEnd(orphans, signal);
    for (const { pid } of orphans) asked.add(pid);
    // A process that is traced shows as stopped for a moment at each signal: ptrace(2).
    for (const { pid, isStopped } of members)
      if (isStopped && wasStopped.has(pid)) trySignal(pid, 'SIGCONT');
  }
}
