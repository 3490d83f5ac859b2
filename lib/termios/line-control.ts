// Control of the line: its queues, its flow, and breaks.
import { addon, checked, descriptor, type Fd, integer, MAX_INT } from '../base';
import { oneConstant } from './constants';

/** Resolves when all output has been sent. It waits off the event loop. */
export async function tcdrain(fd: Fd): Promise<void> {
  const number = descriptor(fd);
  checked(await addon().tcdrain(number), 'tcdrain', number);
}

/**
 * Sends a break, off the event loop.
 *
 * @param duration 0 is a quarter to half a second. Linux takes other values as milliseconds; the BSDs ignore them.
 */
export async function tcsendbreak(fd: Fd, duration = 0): Promise<void> {
  const number = descriptor(fd);
  const result = addon().tcsendbreak(number, integer('duration', duration, 0, MAX_INT));
  checked(await result, 'tcsendbreak', number);
}

/** Discards unread input (`constants.TCIFLUSH`), unsent output (`TCOFLUSH`) or both (`TCIOFLUSH`). */
export function tcflush(fd: Fd, queue: number): void {
  const number = descriptor(fd);
  checked(
    addon().tcflush(number, oneConstant('queue', queue, ['TCIFLUSH', 'TCOFLUSH', 'TCIOFLUSH'])),
    'tcflush',
    number,
  );
}

/** Holds or releases output (`constants.TCOOFF`, `TCOON`), or sends STOP or START (`TCIOFF`, `TCION`; on macOS only with IXOFF). */
export function tcflow(fd: Fd, action: number): void {
  const number = descriptor(fd);
  checked(
    addon().tcflow(number, oneConstant('action', action, ['TCOOFF', 'TCOON', 'TCIOFF', 'TCION'])),
    'tcflow',
    number,
  );
}
