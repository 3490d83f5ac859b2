// The kernel's part, for keys that reach us as input: which they are, and what they raise.
import { addon, checked } from '../base';
import { keyIn, newPacked, unpack } from '../termios';
import { withRawModeGuarded } from './guard';
import { stopJob } from './suspend';

export type SignalKey = 'intr' | 'quit' | 'susp' | 'dsusp';

const SIGNALS = { intr: 'SIGINT', quit: 'SIGQUIT', susp: 'SIGTSTP', dsusp: 'SIGTSTP' } as const;
const CTRL_Y = 0x19;

/** A terminal's signal keys by their bytes, with those that protect() has disabled. */
export function keysOfTerminal(fd: number, delayed: number | boolean): Map<number, SignalKey> {
  const packed = newPacked();
  checked(addon().readTermiosWithoutKeys(fd, packed), 'tcgetattr', fd);
  const termios = unpack(packed);
  const keys = new Map<number, SignalKey>();
  if (typeof delayed === 'number') keys.set(delayed, 'dsusp');
  if (delayed === true) keys.set(keyIn(termios, 'dsusp') ?? CTRL_Y, 'dsusp');
  // If two share a byte, the last wins, in the kernel's order of precedence (Linux's n_tty_receive_char_special).
  for (const name of ['susp', 'quit', 'intr'] as const) {
    const byte = keyIn(termios, name);
    if (byte !== undefined) keys.set(byte, name);
  }
  return keys;
}

export const hasListener = (key: SignalKey): boolean => process.listenerCount(SIGNALS[key]) > 0;

/** Signals the job for a key from its controlling terminal. */
export function raiseKey(fd: number, key: SignalKey): void {
  const signal = SIGNALS[key];
  // 0 is our own group, which is the job of the terminal that the key came from: kill(2).
  const send = (): unknown => process.kill(0, signal);
  if (hasListener(key)) send();
  else if (signal === 'SIGTSTP') stopJob();
  // If the signal kills us, raw mode must not outlive us.
  else withRawModeGuarded(fd, send);
}
