// The size that stdout and stderr give. A job that is stopped or in the background gets no SIGWINCH: ioctl_tty(2).
import type { WriteStream } from 'node:tty';
import { addon } from '../base';
import { handleOf } from './read-streams';
import { terminalOutputs } from './write-streams';

const changed = new Set<WriteStream>();

/** Brings `rows` and `columns` up to date. `announceSize` emits the event later. */
export function refreshSize(): void {
  for (const stream of terminalOutputs()) {
    const size = addon().tcgetwinsize(handleOf(stream));
    if (typeof size === 'number') continue;
    const [rows, columns] = size;
    if (stream.rows === rows && stream.columns === columns) continue;
    Reflect.set(stream, 'rows', rows);
    Reflect.set(stream, 'columns', columns);
    changed.add(stream);
  }
}

/** Emits 'resize' where `refreshSize` has found a new size, or with `always` in any case. */
export function announceSize(always = false): void {
  const streams = always ? terminalOutputs() : [...changed];
  changed.clear();
  for (const stream of streams) stream.emit('resize');
}
