import type { Transform } from 'node:stream';
import { addon, descriptor, type Fd, keysOf, withCode } from '../../base';
import { type Char, constants, getsid, parseChar, slotOf, tcgetattr } from '../../termios';
import { createKeyStream, type SignalKey } from './stream';
import { guardRawMode, suspend } from '../suspend';

/** Options of `signalKeys`. */
export interface SignalKeysOptions {
  /**
   * Emulates a delayed suspend: the job stops when the consumer reads up to this key, not when it is
   * typed. `true` is the terminal's DSUSP where there is one, and `^Y` elsewhere. Off by default.
   */
  dsusp?: Char | boolean | undefined;
}

const SIGNALS = { intr: 'SIGINT', quit: 'SIGQUIT', susp: 'SIGTSTP', dsusp: 'SIGTSTP' } as const;
const CTRL_Y = 0x19;

/**
 * A stream to pipe raw-mode input through. The terminal's current INTR, QUIT and SUSP keys signal the
 * process group again and are dropped from the input, also as the kitty and xterm keyboard protocols
 * report them. Text inside a bracketed paste stays text.
 *
 * @param fd The controlling terminal.
 */
export function signalKeys(fd: Fd, options: SignalKeysOptions = {}): Transform {
  const number = descriptor(fd);
  keysOf('options', options, ['dsusp']);
  const { dsusp = false } = options;
  const delayed = typeof dsusp === 'boolean' ? dsusp : (parseChar('dsusp', dsusp) ?? false);
  tcgetattr(number);
  // Keys from any other terminal have no business signalling this group.
  if (addon().tcgetsid(number) !== getsid()) {
    throw withCode(
      new Error(
        `signalKeys needs this process's controlling terminal, and descriptor ${number} is another.`,
      ),
      'ERR_TTYSIG_NO_TERMINAL',
    );
  }

  let keys = keysOfTerminal(number, delayed);
  const currentKeys = (): typeof keys => {
    try {
      keys = keysOfTerminal(number, delayed);
    } catch {
      // The last input can come after the terminal has gone.
    }
    return keys;
  };
  return createKeyStream(currentKeys, (key) => signalGroup(number, SIGNALS[key]));
}

function keysOfTerminal(fd: number, delayed: number | boolean): Map<number, SignalKey> {
  const { c_cc } = tcgetattr(fd);
  const keys = new Map<number, SignalKey>();
  if (typeof delayed === 'number') keys.set(delayed, 'dsusp');
  if (delayed === true) keys.set(enabled(c_cc, 'dsusp') ?? CTRL_Y, 'dsusp');
  // If two share a byte, the last wins, in the kernel's order of precedence.
  for (const name of ['susp', 'quit', 'intr'] as const) {
    const byte = enabled(c_cc, name);
    if (byte !== undefined) keys.set(byte, name);
  }
  return keys;
}

function enabled(chars: Uint8Array, name: SignalKey): number | undefined {
  const byte = chars[slotOf(name) ?? -1];
  return byte === constants._POSIX_VDISABLE ? undefined : byte;
}

function signalGroup(fd: number, signal: NodeJS.Signals): void {
  const handled = process.listenerCount(signal) > 0;
  if (signal === 'SIGTSTP' && !handled) return void suspend();
  // If the signal kills us, raw mode must not outlive us.
  const rawMode = handled ? undefined : guardRawMode(fd);
  // 0 is our own group, which is the job of the terminal that the key came from.
  process.kill(0, signal);
  rawMode?.restore();
}
