import { addon, checked, descriptor, type Fd, keysOf, systemError } from '../base';
import { tcgetattr, tcsetattr } from './attributes';
import { ptyOpened } from './channels';
import { constants } from './constants';
import type { Settings } from './settings';
import { tcsetwinsize } from './window';

/** How a new pseudo-terminal starts. */
export interface PtyOptions {
  /** Changes to the system's default settings. */
  settings?: Settings | undefined;
  /** 24 by default. */
  rows?: number | undefined;
  /** 80 by default. */
  columns?: number | undefined;
}

/** The two ends of a pseudo-terminal, and the slave's path. Close both with `fs.closeSync`. */
export interface Pty {
  master: number;
  slave: number;
  path: string;
}

/** The path of a terminal. For the master of a pseudo-terminal, that of its slave. */
export function ttyname(fd: Fd): string {
  const number = descriptor(fd);
  return checked(addon().ttyname(number), 'ttyname', number);
}

/** Opens a pseudo-terminal. Both ends are closed on exec, and it becomes no one's controlling terminal. */
export function openpty(options: PtyOptions = {}): Pty {
  keysOf('options', options, ['settings', 'rows', 'columns']);
  const { settings, rows = 24, columns = 80 } = options;
  const opened = addon().openpty();
  if (typeof opened === 'number') {
    const noneLeft = /^(ENOSPC|EAGAIN|ENXIO)/.test(systemError(opened, '').message);
    throw systemError(
      opened,
      'openpty',
      noneLeft ? '(the system has no pseudo-terminal left)' : undefined,
    );
  }
  const [master, slave, path] = opened;
  try {
    tcsetwinsize(slave, { rows, columns });
    if (settings !== undefined)
      tcsetattr(slave, constants.TCSANOW, tcgetattr(slave).with(settings));
  } catch (error) {
    addon().close(slave);
    addon().close(master);
    throw error;
  }
  ptyOpened?.publish(master);
  return { master, slave, path };
}
