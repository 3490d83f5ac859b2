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
export {
  claimForeground,
  configure,
  isForeground,
  lendTerminal,
  preserveOnExit,
  protect,
  readSecret,
  signalKeys,
  suspend,
} from './terminal';
export type { ConfigureOptions, Guard, ProtectOptions, SignalKeysOptions } from './terminal';
