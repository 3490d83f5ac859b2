import { addon } from '../base';
import { getpgid, getsid } from '../termios';
import { announceResumes } from '../node/resume';
import { ifControlling } from './foreground';
import { withRawModeGuarded } from './guard';

/** Whether a process is in our session and not in our group, as the shell of our job is. */
const isShell = (pid: number): boolean =>
  pid > 0 && addon().getsid(pid) === getsid() && addon().getpgid(pid) !== getpgid();

/** Whether the shell waits for another process than ours, such as npm. */
export const isUnderWrapper = (): boolean => !isShell(process.ppid);

/**
 * The processes of our group that a shell waits for: those with a parent elsewhere in the session. If we are
 * one, the others are left out. Without a process table it may be `undefined`.
 */
function shellsChildren(): number[] | undefined {
  if (!isUnderWrapper()) return [process.pid];
  const [session, group] = [getsid(), getpgid()];
  const processes = addon().listSession(session);
  if (typeof processes === 'number') return group === session ? [] : undefined;
  return processes.filter(([, ppid, pgid]) => pgid === group && isShell(ppid)).map(([pid]) => pid);
}

/** No shell could continue an orphaned group: setpgid(2). */
export const isOrphaned = (): boolean => shellsChildren()?.length === 0;

/**
 * Whether a shell will notice if our group stops, or `undefined` if we cannot tell. In `$(…)` none will:
 * the shell itself is in our group, and ignores SIGTSTP ("Signals" in bash(1)).
 */
export function shellNoticesStop(): boolean | undefined {
  const pids = shellsChildren();
  const goesOn = (pid: number): boolean => pid !== process.pid && addon().ignoresStop(pid);
  return pids && pids.length > 0 && !pids.some(goesOn);
}

export function stopJob(): boolean {
  const stopped = ifControlling(
    (fd) => shellNoticesStop() !== false && withRawModeGuarded(fd, () => addon().suspend() === 0),
  );
  announceResumes();
  return stopped ?? false;
}
