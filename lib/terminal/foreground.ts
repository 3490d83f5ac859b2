import { closeSync, constants, openSync } from 'node:fs';
import { addon, descriptor, type Fd, withCode } from '../base';
import { checkedControl, getpgid, tcgetattr } from '../termios';

/** Opens the controlling terminal. Throws `ERR_TTYSIG_NO_TERMINAL` if there is none. */
export function openControlling(purpose: string): number {
  addon();
  try {
    return openSync('/dev/tty', constants.O_RDWR | constants.O_NOCTTY);
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (['EMFILE', 'ENFILE', 'ENOMEM'].includes(code)) throw cause;
    const message = `There is no terminal to ${purpose}: this process has no controlling terminal (/dev/tty: ${code}).`;
    throw withCode(new Error(message, { cause }), 'ERR_TTYSIG_NO_TERMINAL');
  }
}

function withControlling<T>(purpose: string, use: (fd: number) => T): T {
  const fd = openControlling(purpose);
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** Whether `test` is true of the controlling terminal. False if there is none. */
export function ifControlling(test: (fd: number) => boolean): boolean {
  try {
    return withControlling('use', test);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_TTYSIG_NO_TERMINAL') return false;
    throw error;
  }
}

/** Whether a change of the terminal's modes would raise SIGTTOU. */
export function inBackground(fd: number): boolean {
  const native = addon();
  return native.tcgetsid(fd) === native.getsid(0) && native.tcgetpgrp(fd) !== getpgid();
}

/**
 * Whether this process is in the foreground of a terminal, by default its controlling terminal.
 * False if it has none, or if `fd` is another terminal.
 */
export function isForeground(fd?: Fd): boolean {
  if (fd === undefined) return ifControlling(isForeground);
  // Throws for what is no terminal at all.
  tcgetattr(fd);
  return addon().tcgetpgrp(descriptor(fd)) === getpgid();
}

/** Takes the terminal back from a child, without being stopped by SIGTTOU. Guards apply their settings again. */
export function claimForeground(fd?: Fd): void {
  if (fd === undefined) return withControlling('claim', claimForeground);
  const number = descriptor(fd);
  checkedControl(addon().claimForeground(number), 'tcsetpgrp', number);
}
