import type { Transform } from 'node:stream';
import { addon, descriptor, failure, type Fd, keysOf } from '../base';
import { type Char, parseChar, tcgetattr } from '../termios';
import { SignalKeyStream } from './signal-key-stream';
import { keysOfTerminal, raiseKey, type SignalKey } from '../guard/raise-key';
import { stopWouldBe } from '../guard/suspend';

/** Options of `signalKeys`. */
export interface SignalKeysOptions {
  /**
   * Emulates a delayed suspend: the job stops when the consumer reads up to this key, not when it is
   * typed. `true` is the terminal's DSUSP where there is one, and `^Y` elsewhere. Off by default.
   */
  dsusp?: Char | boolean | undefined;
}

export function createSignalKeys(fd: Fd, options: SignalKeysOptions = {}): Transform {
  const number = descriptor(fd);
  keysOf('options', options, ['dsusp']);
  const { dsusp = false } = options;
  const delayed = typeof dsusp === 'boolean' ? dsusp : (parseChar('dsusp', dsusp) ?? false);
  tcgetattr(number);
  // Keys from any other terminal have no business signalling this group.
  if (!addon().isControlling(number)) {
    const message = `signalKeys needs this process's controlling terminal, and descriptor ${number} is another.`;
    throw failure('NO_TERMINAL', message);
  }

  const canStop = stopWouldBe() === 'noticed';
  const keysNow = (): Map<number, SignalKey> =>
    new Map([...keysOfTerminal(number, delayed)].filter(([, key]) => canStop || key !== 'susp'));
  let keys = keysNow();
  const currentKeys = (): typeof keys => {
    try {
      keys = keysNow();
    } catch {
      // The last input can come after the terminal has gone.
    }
    return keys;
  };
  return new SignalKeyStream(currentKeys, (key) => raiseKey(number, key));
}
