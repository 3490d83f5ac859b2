import type { ReadStream } from 'node:tty';
import { addon, boolean, callback, isSupported, keysOf } from '../base';
import { GuardFlag } from '../base/enums';
import { getpgid, getsid, inBackground } from '../termios';
import { holdInput, postponeRawMode } from '../node/hold-input';
import { announceResumes } from '../node/resume';
import { refreshSize } from '../node/window-size';
import { allTerminalStreams, handleOf, isReading } from '../node/read-streams';
import { undoAll } from '../node/wrap';
import { isLeading, lendThroughLeader } from './copies';
import { during } from './during';
import { withOwnTerminal } from './foreground';
import { addGuard } from './guard';
import { withOutputHeld } from './held-output';

/**
 * Whether the foreground belongs to the user's shell or to another of its jobs, as after ^Z and `bg`.
 * Otherwise a child took it: the group is ours by descent, or is empty, or has lost its parent.
 */
export function shellHasForeground(fd: number): boolean {
  const [session, group, foreground] = [getsid(), getpgid(), addon().tcgetpgrp(fd)];
  const processes = addon().listSession(session);
  if (typeof processes === 'number') return true;
  const byPid = new Map(processes.map(([pid, ppid, pgid]) => [pid, { ppid, pgid }]));
  const descendsFromLeader = (pid: number): boolean => {
    const member = byPid.get(pid);
    // Each is visited once, so a table that changed while it was read cannot make this loop.
    byPid.delete(pid);
    if (!member || member.pgid === group) return false;
    return pid === session || descendsFromLeader(member.ppid);
  };
  return processes.some(([pid, , pgid]) => pgid === foreground && descendsFromLeader(pid));
}

let loans = 0;
let endLoan: (() => void) | undefined;

export const isLent = (): boolean => loans > 0;

function startLoan(terminal: number, more = 0): () => void {
  const native = addon();
  const flags = GuardFlag.Loan | more | (process.env.TERM === 'dumb' ? GuardFlag.DumbTerminal : 0);
  const guard = addGuard(terminal, {}, { flags });
  const fd = native.guardDescriptor(guard.id);
  const releaseInput = holdInput(fd);
  const applyRawMode = postponeRawMode(fd);
  return () => {
    if (inBackground(fd) && !shellHasForeground(fd)) native.claimForeground(fd);
    native.retireGuard(guard.id);
    try {
      applyRawMode();
    } finally {
      releaseInput();
      guard.end();
    }
    refreshSize();
    announceResumes();
  };
}

/** Loans that overlap are one, which lasts until the last of them ends. */
function giveBack(): void {
  if (--loans === 0) endLoan?.();
}

export function lend<T>(action: () => T): T {
  callback('action', action);
  if (loans === 0) endLoan = isSupported ? withOwnTerminal(startLoan) : undefined;
  if (!endLoan) return action();
  loans++;
  return during(action, giveBack);
}

/** @param lendOnly The `lend` of the copy of ttysig that leads, which may know no options. */
export function lendWithOptions<T>(
  lendOnly: typeof lend,
  action: () => T,
  options: { holdOutput?: boolean | undefined },
): T {
  callback('action', action);
  // As in `actions.map(lendTerminal)`, which passes an index.
  const named = typeof options === 'number' ? {} : options;
  keysOf('options', named, ['holdOutput']);
  const { holdOutput = false } = named;
  const loan = (): T => lendOnly(action);
  return boolean('holdOutput', holdOutput) ? withOutputHeld(loan) : loan();
}

const streamsFoundOn = (fd: number): ReadStream[] =>
  allTerminalStreams().filter((stream) => addon().sameTerminal(fd, handleOf(stream)));

/** Whether the program has a guard or raw mode, which a loan would have to undo. */
export const usesTerminal = (fd: number): boolean =>
  addon().hasGuards() || streamsFoundOn(fd).some(({ isRaw }) => isRaw);

/**
 * Lends the terminal to a launcher's child, until the result is called. The keys' signals still reach our
 * listeners. If we have changed nothing, nothing is restored, so the child's changes last.
 */
export function lendToLaunched(fd: number): (() => void) | undefined {
  if (!isLeading())
    return usesTerminal(fd) || streamsFoundOn(fd).some(isReading) ? lendThroughLeader() : undefined;
  if (usesTerminal(fd)) return startLoan(fd, GuardFlag.KeepListeners);
  return undoAll(holdInput(fd), postponeRawMode(fd));
}
