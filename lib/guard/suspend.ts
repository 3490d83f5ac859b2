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
 * What a shell makes of it if our group stops, as far as the process table tells. An orphaned group has no
 * shell: setpgid(2). In `$(…)` the shell itself is in our group, and ignores SIGTSTP ("Signals" in bash(1)).
 */
export function stopWouldBe(): 'noticed' | 'unnoticed' | 'orphaned' | 'unknown' {
  if (!isUnderWrapper()) return 'noticed';
  const [session, group] = [getsid(), getpgid()];
  const processes = addon().listSession(session);
  if (typeof processes === 'number') return group === session ? 'orphaned' : 'unknown';
  const awaited = processes.filter(([, ppid, pgid]) => pgid === group && isShell(ppid));
  if (awaited.length === 0) return 'orphaned';
  return awaited.some(([, , , , , , ignoresStop]) => ignoresStop) ? 'unnoticed' : 'noticed';
}

/** False if we know that no shell would notice a stop. */
export const mayStop = (): boolean => ['noticed', 'unknown'].includes(stopWouldBe());

export function stopJob(): boolean {
  const stopped = ifControlling(
    (fd) => mayStop() && withRawModeGuarded(fd, () => addon().suspend() === 0),
  );
  announceResumes();
  return stopped ?? false;
}
