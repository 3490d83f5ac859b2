import { addon, checked, descriptor, type Fd, integer, keysOf } from '../base';

/** A terminal's size, in characters and in pixels. 0 means unknown. */
export interface WindowSize {
  rows: number;
  columns: number;
  xpixel: number;
  ypixel: number;
}

const DIMENSIONS = ['rows', 'columns', 'xpixel', 'ypixel'] as const;

/** Reads a terminal's size. */
export function tcgetwinsize(fd: Fd): WindowSize {
  const number = descriptor(fd);
  const result = addon().tcgetwinsize(number);
  const [rows, columns, xpixel, ypixel] = checked(result, 'tcgetwinsize', number);
  return { rows, columns, xpixel, ypixel };
}

/** Changes the given parts of a terminal's size. A new size raises SIGWINCH in the foreground job. */
export function tcsetwinsize(fd: Fd, size: Partial<WindowSize>): void {
  const number = descriptor(fd);
  keysOf('size', size, DIMENSIONS, 'dimension');
  const wanted = tcgetwinsize(number);
  for (const name of DIMENSIONS)
    if (size[name] !== undefined) wanted[name] = integer(name, size[name], 0, 0xffff);
  const { rows, columns, xpixel, ypixel } = wanted;
  checked(addon().tcsetwinsize(number, rows, columns, xpixel, ypixel), 'tcsetwinsize', number);
}
