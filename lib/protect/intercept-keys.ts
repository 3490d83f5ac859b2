// Raises the signals of keys that reach the program as input, where the kernel cannot or should not.
import type { ReadStream } from 'node:tty';
import { addon } from '../base';
import { KeyFlag } from '../base/enums';
import { keysOfTerminal, raiseKey, type SignalKey } from '../guard/raise-key';
import { KeyDecoder } from '../input/key-decoder';
import { filterInput } from '../node/protect-hooks';
import { handleOf } from '../node/read-streams';
import type { Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';

export const KEY_FLAGS = { intr: KeyFlag.Intr, quit: KeyFlag.Quit, susp: KeyFlag.Susp };

/** The keys to take, and whether also as the kitty and xterm keyboards report them. */
export type KeysToRead = () => [keys: number, reported: boolean];

/** Takes keys out of what the program's streams read, until the result is called. */
export function interceptKeys(context: ProtectContext, toRead: KeysToRead): Unwrap {
  const decoder = new KeyDecoder<SignalKey>();
  return filterInput((stream: ReadStream, chunk) => {
    const ours = Buffer.isBuffer(chunk) && stream.isRaw && context.concerns(stream);
    if (!ours || !addon().decidesKeys(context.id)) return chunk;
    const [fd, [keys, reported]] = [handleOf(stream), toRead()];
    const taken = new Map(
      [...keysOfTerminal(fd, false)].filter(([, key]) => key !== 'dsusp' && keys & KEY_FLAGS[key]),
    );
    const raises = (key: SignalKey | undefined): boolean => {
      if (key) raiseKey(fd, key);
      return key !== undefined;
    };
    if (!reported) return chunk.filter((byte) => !raises(taken.get(byte)));
    // Nothing is held back, so that the Escape key is as quick as without ttysig.
    const parts = [...decoder.decode(chunk, taken), decoder.release()];
    return Buffer.concat(
      parts.filter((part): part is Buffer => typeof part !== 'string' || !raises(part)),
    );
  });
}
