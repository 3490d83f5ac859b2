// What the POSIX calls tell `protect`. Every copy of ttysig shares a channel.
import { type Channel, channel } from 'node:diagnostics_channel';
import { isSupported } from '../base';

/** Carries the descriptor of each `tcsetattr`. */
export const TERMIOS_SET = 'ttysig.tcsetattr';
/** Carries the master of each `openpty`. */
export const PTY_OPENED = 'ttysig.openpty';

export const [termiosSet, ptyOpened]: (Channel | undefined)[] = isSupported
  ? [TERMIOS_SET, PTY_OPENED].map(channel)
  : [];
