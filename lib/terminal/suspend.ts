import { addon } from '../base';
import { getpgid, getsid } from '../termios';
import { type Guard, guard } from './configure';
import { ifControlling, isForeground } from './foreground';
import { rawStreamOn } from './node-streams';

/** How often to look whether a job that went on in the background has the terminal again, in milliseconds. */
const FOREGROUND_INTERVAL = 100;

/** No member of an orphaned group has a parent elsewhere in the session, so no shell could continue it. */
function isOrphaned(): boolean {
  const native = addon();
  const [session, group] = [getsid(), getpgid()];
  const isShell = (pid: number): boolean =>
    pid > 0 && native.getsid(pid) === session && native.getpgid(pid) !== group;
  if (isShell(process.ppid)) return false;
  const processes = native.listSession(session);
  if (typeof processes === 'number') return group === session;
  return !processes.some(([, ppid, pgid]) => pgid === group && isShell(ppid));
}

/** A guard with no settings, so that Node's own raw mode is given up like a guard's. */
export function guardRawMode(fd: number): Guard | undefined {
  return rawStreamOn(fd) && guard(fd, {});
}

/** The guard is what brings raw mode back, so after `bg` it has to stay until `fg`. */
function restoreInForeground(rawMode: Guard): void {
  if (isForeground()) rawMode.restore();
  else setTimeout(restoreInForeground, FOREGROUND_INTERVAL, rawMode).unref();
}

/**
 * Stops the whole job, as ^Z would: gives the terminal back (Node's raw mode too), sends SIGTSTP to
 * the process group, and returns when the job is continued. This process's own SIGTSTP listeners
 * are not called.
 *
 * @returns false, having done nothing, if no shell could continue the job: there is no controlling
 * terminal, or the process group is orphaned.
 */
export function suspend(): boolean {
  return ifControlling((fd) => {
    if (isOrphaned()) return false;
    const rawMode = guardRawMode(fd);
    const stopped = addon().suspend() === 0;
    if (rawMode) restoreInForeground(rawMode);
    return stopped;
  });
}
