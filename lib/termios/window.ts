import { addon, checked, descriptor, type Fd, integer, keysOf } from '../base';

/** A terminal's size, in characters and in pixels. 0 means unknown. */
export interface WindowSize {
  rows: number;
  columns: number;
  xpixel: number;
  ypixel: number;
}

/** Reads a terminal's size. */
export function tcgetwinsize(fd: Fd): WindowSize {
  const number = descriptor(fd);
  const [rows, columns, xpixel, ypixel] = checked(
    addon().tcgetwinsize(number),
    'tcgetwinsize',
    number,
  );
  return { rows, columns, xpixel, ypixel };
}

/** Changes the given parts of a terminal's size. A new size raises SIGWINCH in the foreground job. */
export function tcsetwinsize(fd: Fd, size: Partial<WindowSize>): void {
  const number = descriptor(fd);
  keysOf('size', size, ['rows', 'columns', 'xpixel', 'ypixel'], 'dimension');
  const old = tcgetwinsize(number);
  const part = (name: keyof WindowSize): number =>
    size[name] === undefined ? old[name] : integer(name, size[name], 0, 0xffff);
  const result = addon().tcsetwinsize(
    number,
    part('rows'),
    part('columns'),
    part('xpixel'),
    part('ypixel'),
  );
  checked(result, 'tcsetwinsize', number);
}
