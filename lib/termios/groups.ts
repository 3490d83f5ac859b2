// Process groups and sessions.
import { addon, checked, descriptor, type Fd, integer, MAX_INT, systemError } from '../base';

export function checkedControl(result: number, syscall: string, fd: number): number {
  return checked(result, syscall, fd, { ENOTTY: "is not this process's controlling terminal" });
}

/** A call on a process. Only setpgid takes a group. */
function onProcess(name: 'getpgid' | 'setpgid' | 'getsid', pid: number, pgid: number): number {
  const result = addon()[name](integer('pid', pid, 0, MAX_INT), integer('pgid', pgid, 0, MAX_INT));
  if (result < 0) throw systemError(result, name, `(process ${pid})`);
  return result;
}

function control(name: 'tcgetpgrp' | 'tcgetsid', fd: Fd): number {
  const number = descriptor(fd);
  return checkedControl(addon()[name](number), name, number);
}

/** The foreground process group of the controlling terminal. */
export function tcgetpgrp(fd: Fd): number {
  return control('tcgetpgrp', fd);
}

/** Puts a group in the foreground. From the background this raises SIGTTOU; `claimForeground` does not. */
export function tcsetpgrp(fd: Fd, pgid: number): void {
  const number = descriptor(fd);
  checkedControl(addon().tcsetpgrp(number, integer('pgid', pgid, 1, MAX_INT)), 'tcsetpgrp', number);
}

/** The session that the controlling terminal belongs to. */
export function tcgetsid(fd: Fd): number {
  return control('tcgetsid', fd);
}

/** The process group of a process; 0 is this one. */
export function getpgid(pid = 0): number {
  return onProcess('getpgid', pid, 0);
}

/** Moves a process (0: this one) to a group (0: a new one, that it leads). */
export function setpgid(pid: number, pgid: number): void {
  onProcess('setpgid', pid, pgid);
}

/** The session of a process; 0 is this one. */
export function getsid(pid = 0): number {
  return onProcess('getsid', pid, 0);
}

/** Whether a change of the terminal's settings would raise SIGTTOU. */
export function inBackground(fd: number): boolean {
  return addon().isControlling(fd) && addon().tcgetpgrp(fd) !== getpgid();
}
