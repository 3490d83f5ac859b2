// Process groups and sessions.
import { addon, checked, descriptor, type Fd, integer, MAX_INT, systemError } from '../base';

export function checkedControl(result: number, syscall: string, fd: number): number {
  return checked(result, syscall, fd, { ENOTTY: "is not this process's controlling terminal" });
}

function checkedProcess(result: number, syscall: string, pid: number): number {
  if (result < 0) throw systemError(result, syscall, `(process ${pid})`);
  return result;
}

const id = (name: string, value: number): number => integer(name, value, 0, MAX_INT);

/** The foreground process group of the controlling terminal. */
export function tcgetpgrp(fd: Fd): number {
  const number = descriptor(fd);
  return checkedControl(addon().tcgetpgrp(number), 'tcgetpgrp', number);
}

/** Puts a group in the foreground. From the background this raises SIGTTOU; `claimForeground` does not. */
export function tcsetpgrp(fd: Fd, pgid: number): void {
  const number = descriptor(fd);
  checkedControl(addon().tcsetpgrp(number, integer('pgid', pgid, 1, MAX_INT)), 'tcsetpgrp', number);
}

/** The session that the controlling terminal belongs to. */
export function tcgetsid(fd: Fd): number {
  const number = descriptor(fd);
  return checkedControl(addon().tcgetsid(number), 'tcgetsid', number);
}

/** The process group of a process; 0 is this one. */
export function getpgid(pid = 0): number {
  return checkedProcess(addon().getpgid(id('pid', pid)), 'getpgid', pid);
}

/** Moves a process (0: this one) to a group (0: a new one, that it leads). */
export function setpgid(pid: number, pgid: number): void {
  checkedProcess(addon().setpgid(id('pid', pid), id('pgid', pgid)), 'setpgid', pid);
}

/** The session of a process; 0 is this one. */
export function getsid(pid = 0): number {
  return checkedProcess(addon().getsid(id('pid', pid)), 'getsid', pid);
}

/** Whether a change of the terminal's settings would raise SIGTTOU. */
export function inBackground(fd: number): boolean {
  return addon().isControlling(fd) && addon().tcgetpgrp(fd) !== getpgid();
}
