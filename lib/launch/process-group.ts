// Whether a child gets a process group of its own.
import { fstatSync } from 'node:fs';
import { addon } from '../base';
import { Grouping } from '../base/enums';
import { getpgid, getsid, tcgetattr } from '../termios';
import { stopWouldBe } from '../guard/suspend';
import { isWatchdog } from './tree';

/** Whether one of our standard descriptors leads to another program. Some shells use sockets for pipes. */
export function isPiped(fd: number): boolean {
  const stats = fstatSync(fd);
  return stats.isFIFO() || stats.isSocket();
}

export const leadsGroup = (): boolean => getpgid() === process.pid;

function hasChildInGroup(): boolean {
  const processes = addon().hasChildInGroup() ? addon().listSession(getsid()) : [];
  const { pid } = process;
  return (
    typeof processes === 'number' ||
    processes.some(([, ppid, pgid, , argv]) => ppid === pid && pgid === pid && !isWatchdog(argv))
  );
}

/**
 * A group of its own takes the terminal away from ours. That must matter to no one: we are a job of one
 * process, which a shell has in the foreground, and we leave the terminal's input to the child.
 *
 * @param terminal The controlling terminal, if there is one.
 * @param isFree Whether the job is in the foreground, and the child is to have the input.
 */
export function groupingFor(terminal: number | undefined, isFree: boolean): Grouping {
  if (terminal === undefined) return Grouping.Own;
  const harmless =
    isFree &&
    // A script or npm must get ^C too.
    leadsGroup() &&
    // The shell may not have started the pager of a pipeline yet.
    ![0, 1, 2].some(isPiped) &&
    // Our own writes would stop us.
    !tcgetattr(terminal).flag('tostop') &&
    // ^Z would stop the child, and there is no shell to continue it.
    stopWouldBe() !== 'orphaned' &&
    // One that was started in another way may be using the terminal.
    !hasChildInGroup();
  return harmless ? Grouping.Foreground : Grouping.Shared;
}
