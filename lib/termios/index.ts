// All that the other layers may use. They import this file alone, since the build bundles the rest.
export { notApplied, tcgetattr, tcsetattr } from './attributes';
export * from './changes';
export { type Char, controlByte, formatByte, parseChar } from './characters';
export { type Constants, constants, VDSUSP, VINTR, VQUIT, VSUSP } from './constants';
export { describeDifferences, type Difference } from './describe';
export * from './groups';
export * from './line';
export { CHAR_NAMES, type CharName, FLAG_NAMES, type FlagName, keyIn, slotOf } from './names';
export { newPacked, pack } from './packed';
export * from './pty';
export { type Settings } from './settings';
export { Termios } from './termios';
export * from './unpack';
export * from './window';
