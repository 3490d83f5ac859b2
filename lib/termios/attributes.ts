import { addon, checked, descriptor, type Fd, withCode } from '../base';
import { termiosSet } from './channels';
import { constants, oneConstant } from './constants';
import { describeDifferences } from './describe';
import { newPacked, pack, settleSpeeds } from './packed';
import { type Termios, unpack } from './termios';

// Shared by all calls, because a typed array that native code has seen is slow to allocate.
const scratch = newPacked();

const WHEN = ['TCSANOW', 'TCSADRAIN', 'TCSAFLUSH'];

/** Reads a terminal's settings. */
export function tcgetattr(fd: Fd): Termios {
  const number = descriptor(fd);
  checked(addon().tcgetattr(number, scratch), 'tcgetattr', number);
  return unpack(scratch);
}

/**
 * Changes a terminal's settings, all or nothing. If the kernel drops a part, the old settings are
 * put back and `ERR_TTYSIG_NOT_APPLIED` is thrown.
 *
 * @param when `constants.TCSANOW`, `TCSADRAIN` or `TCSAFLUSH`. The last two block until the output is sent.
 */
export function tcsetattr(fd: Fd, when: number, termios: Termios): void {
  const native = addon();
  const number = descriptor(fd);
  if (when !== constants.TCSANOW) oneConstant('when', when, WHEN);
  const result = native.tcsetattr(number, when, pack(termios, scratch));
  if (checked(result, 'tcsetattr', number) > 0) throw notApplied(termios, scratch);
  settleSpeeds(termios);
  termiosSet?.publish(number);
}

export function notApplied(wanted: Termios, taken: Uint32Array): Error {
  const parts = unpack(pack(wanted)).diff(unpack(taken));
  const message = `The terminal did not take all of the settings, so none was kept: ${describeDifferences(parts)}`;
  return withCode(new Error(message), 'ERR_TTYSIG_NOT_APPLIED', {
    parts: parts.map(({ name }) => name),
  });
}
