/// <reference types="node" preserve="true" />
export { type Fd, isSupported } from './base';
export {
  constants,
  getpgid,
  getsid,
  openpty,
  setpgid,
  tcdrain,
  tcflow,
  tcflush,
  tcgetattr,
  tcgetpgrp,
  tcgetsid,
  tcgetwinsize,
  tcsendbreak,
  tcsetattr,
  tcsetpgrp,
  tcsetwinsize,
  Termios,
  ttyname,
  VDSUSP,
  VINTR,
  VQUIT,
  VSUSP,
} from './termios';
export type {
  Char,
  CharName,
  Constants,
  Difference,
  FlagName,
  Pty,
  PtyOptions,
  Settings,
  WindowSize,
} from './termios';
export { configure, type ConfigureOptions, type Guard, preserveOnExit } from './terminal/configure';
export { claimForeground, isForeground } from './terminal/foreground';
export { readSecret } from './terminal/secret';
export { signalKeys, type SignalKeysOptions } from './terminal/keys/signal-keys';
export { suspend } from './terminal/suspend';
