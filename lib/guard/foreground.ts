import { closeSync, constants, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import { addon, descriptor, failure, type Fd } from '../base';
import { checkedControl, getpgid, tcgetattr } from '../termios';

/** macOS's /dev/tty is unsafe in libuv (uv__stream_try_select), and gVisor's may not open. After su, only it opens. */
function openEitherName(): number {
  const flags = constants.O_RDWR | constants.O_NOCTTY;
  const device = addon().controllingPath();
  const names = addon().family() === 'darwin' ? [device, '/dev/tty'] : ['/dev/tty', device];
  const [first = '', second] = names.filter(Boolean);
  try {
    return openSync(first, flags);
  } catch (error) {
    if (second === undefined) throw error;
    return openSync(second, flags);
  }
}

/** Opens the controlling terminal. Throws `ERR_TTYSIG_NO_TERMINAL` if there is none. */
export function openControlling(purpose: string): number {
  addon();
  try {
    return openEitherName();
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (['EMFILE', 'ENFILE', 'ENOMEM'].includes(code)) throw cause;
    const reason =
      code === 'ERR_ACCESS_DENIED'
        ? 'Node needs --allow-fs-read=/dev/tty and --allow-fs-write=/dev/tty to open it'
        : `this process has no controlling terminal (/dev/tty: ${code})`;
    throw failure('NO_TERMINAL', `There is no terminal to ${purpose}: ${reason}.`, { cause });
  }
}

function closingAfter<T>(fd: number, use: (fd: number) => T): T {
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** Opens the controlling terminal, if there is one. */
export function findControlling(): number | undefined {
  try {
    return openControlling('use');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_TTYSIG_NO_TERMINAL') return undefined;
    throw error;
  }
}

/** Uses the controlling terminal, if there is one. */
export function ifControlling<T>(use: (fd: number) => T): T | undefined {
  const fd = findControlling();
  return fd === undefined ? undefined : closingAfter(fd, use);
}

/** Uses the terminal that the user sees: the controlling one, or else that of a standard stream. */
export function withOwnTerminal<T>(use: (fd: number) => T): T | undefined {
  const standard = [1, 2, 0].filter((fd) => isatty(fd));
  const controlling = standard.find((fd) => addon().isControlling(fd));
  if (controlling !== undefined) return use(controlling);
  return ifControlling(use) ?? (standard[0] === undefined ? undefined : use(standard[0]));
}

/** As `withOwnTerminal`. If we are out of descriptors, or the terminal has hung up, it does nothing. */
export function ifOwnTerminal<T>(use: (fd: number) => T): T | undefined {
  try {
    return withOwnTerminal(use);
  } catch {
    return undefined;
  }
}

/** Whether a descriptor is the terminal that the user sees, and not another, such as a serial line. */
export const isOwnTerminal = (fd: number): boolean =>
  fd >= 0 && (ifOwnTerminal((own) => addon().sameTerminal(own, fd)) ?? false);

export function isForeground(fd?: Fd): boolean {
  if (fd === undefined) return ifControlling(isForeground) ?? false;
  // Throws for what is no terminal at all.
  tcgetattr(fd);
  return addon().tcgetpgrp(descriptor(fd)) === getpgid();
}

export function takeForeground(fd?: Fd): void {
  if (fd === undefined) return closingAfter(openControlling('claim'), takeForeground);
  const number = descriptor(fd);
  checkedControl(addon().claimForeground(number), 'tcsetpgrp', number);
}
