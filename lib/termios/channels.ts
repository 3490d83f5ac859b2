// The names of the diagnostics channels on which this folder tells `protect` of the program's calls.
// Channels serve because every copy of ttysig shares them.

/** Gets the descriptor of each `tcsetattr`. */
export const TERMIOS_SET = 'ttysig.tcsetattr';
/** Gets the master of each `openpty`. */
export const PTY_OPENED = 'ttysig.openpty';
