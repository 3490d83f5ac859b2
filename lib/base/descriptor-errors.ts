// What a failed call on a descriptor means. Each system has errnos of its own for the same causes.
import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { systemError, withCode } from './errors';

/** The same on every system. */
const [EIO, ENXIO, EBADF, ENOTTY] = [-5, -6, -9, -25];

type Faults = Partial<Record<string, string>>;

const FAULTS: Faults = {
  EBADF: 'is not open',
  ENOTTY: 'is not a terminal',
  EIO: 'is a terminal that has hung up, or is out of reach',
};

/** macOS answers for a revoked terminal as for a file, but cannot stat it (xnu's vn_ioctl and dead_getattr). */
function isRevoked(fd: number): boolean {
  try {
    return !fstatSync(fd);
  } catch {
    return true;
  }
}

/** Linux's errno for the cause. macOS has ENODEV for /dev/null (xnu's mmioctl), and EOPNOTSUPP for a socket. */
function causeOf(errno: number, fd: number): number {
  if (errno === EBADF || errno === EIO || isatty(fd)) return errno;
  return errno === ENXIO || isRevoked(fd) ? EIO : ENOTTY;
}

/** A `systemError` that says what is wrong with the descriptor. */
function descriptorError(raw: number, syscall: string, fd: number, own: Faults = {}): Error {
  const isMissing = systemError(raw, syscall).code === 'ENOSYS';
  if (isMissing || (raw === ENOTTY && !own.ENOTTY && isatty(fd))) {
    const message = `This system has no ${syscall} for the terminal on descriptor ${fd}.`;
    return withCode(new Error(message), 'ERR_TTYSIG_UNSUPPORTED', { errno: raw, syscall });
  }
  const errno = causeOf(raw, fd);
  const { code = '' } = systemError(errno, syscall);
  const fault = own[code] ?? FAULTS[code];
  return systemError(errno, syscall, `(descriptor ${fd}${fault ? ` ${fault}` : ''})`);
}

/** The result of an addon call on a descriptor, unless it is a negative errno. */
export function checked<T>(result: T | number, syscall: string, fd: number, own?: Faults): T {
  if (typeof result === 'number' && result < 0) throw descriptorError(result, syscall, fd, own);
  return result as T;
}
