import { addon } from '../base';
import { getpgid, getsid } from '../termios';
import { announceResumes } from '../node/resume';
import { ifControlling } from './foreground';
import { withRawModeGuarded } from './guard';

/** No member of an orphaned group has a parent elsewhere in the session, so no shell could continue it: setpgid(2). */
export function isOrphaned(): boolean {
  const native = addon();
  const [session, group] = [getsid(), getpgid()];
  const isShell = (pid: number): boolean =>
    pid > 0 && native.getsid(pid) === session && native.getpgid(pid) !== group;
  if (isShell(process.ppid)) return false;
  const processes = native.listSession(session);
  if (typeof processes === 'number') return group === session;
  return !processes.some(([, ppid, pgid]) => pgid === group && isShell(ppid));
}

export function stopJob(): boolean {
  const stopped = ifControlling(
    (fd) => !isOrphaned() && withRawModeGuarded(fd, () => addon().suspend() === 0),
  );
  announceResumes();
  return stopped ?? false;
}
