// All that the other folders may use.
export * from './attributes';
export { PTY_OPENED, TERMIOS_SET } from './channels';
export { type Char, controlByte, formatByte, parseChar } from './characters';
export { type Constants, constants, VDSUSP, VINTR, VQUIT, VSUSP } from './constants';
export { describeDifferences, type Difference } from './describe';
export * from './groups';
export * from './line-control';
export { CHAR_NAMES, type CharName, type FlagName, keyIn, slotOf } from './names';
export { LOCAL_SETTINGS, newPacked, pack } from './packed';
export * from './pty';
export { type Settings } from './settings';
export * from './termios';
export * from './window';
