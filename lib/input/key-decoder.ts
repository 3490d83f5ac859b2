import { ESC, nextState, State } from '../escapes/tokenizer';
import { byteOfReport } from './key-reports';

const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

/** An escape sequence longer than this is no key, and is passed on. */
export const MAX_SEQUENCE = 64;

/** Separates special keys from other input, however the input is split into chunks. */
export class KeyDecoder<Key extends string> {
  /** The control sequence that is being read, as Latin-1. */
  #sequence = '';
  /** How much of it was passed on already. */
  #released = 0;
  #pasting = false;

  /** How many bytes are held back, because they may be the start of a key. */
  get held(): number {
    return this.#sequence.length - this.#released;
  }

  get holdsLoneEscape(): boolean {
    return this.#sequence.length === 1;
  }

  /** Passes on the held bytes. Should the rest of a key still come, it counts all the same. */
  release(): Buffer {
    const bytes = Buffer.from(this.#sequence.slice(this.#released), 'latin1');
    this.#released = this.#sequence.length;
    return bytes;
  }

  /** The chunk's data and keys, in order. `keys` says which bytes are special. */
  decode(chunk: Buffer, keys: ReadonlyMap<number, Key>): (Buffer | Key)[] {
    const parts: (Buffer | Key)[] = [];
    const data = Buffer.allocUnsafe(this.held + chunk.length);
    let [start, end] = [0, 0];
    const endData = (): void => {
      if (end > start) parts.push(data.subarray(start, end));
      start = end;
    };
    const endSequence = (key?: Key): void => {
      if (key === undefined) end += this.release().copy(data, end);
      this.#sequence = '';
      this.#released = 0;
      if (key === undefined) return;
      endData();
      parts.push(key);
    };
    const keyOf = (byte: number | undefined): Key | undefined =>
      this.#pasting || byte === undefined ? undefined : keys.get(byte);

    for (const byte of chunk) {
      if (this.#sequence && !this.#continues(byte)) endSequence();
      if (this.#sequence || (byte === ESC && keyOf(byte) === undefined)) {
        this.#sequence += String.fromCharCode(byte);
        // Inside a paste nothing is a key, so nothing need be held.
        if (this.#pasting) end += this.release().copy(data, end);
        if (this.#sequence.length <= 2 || nextState(State.Control, byte) !== State.Complete)
          continue;
        const key = keyOf(byteOfReport(this.#sequence));
        this.#pasting = this.#pasting
          ? this.#sequence !== PASTE_END
          : this.#sequence === PASTE_START;
        endSequence(key);
      } else if (keyOf(byte) === undefined) {
        data[end++] = byte;
      } else {
        endSequence(keyOf(byte));
      }
    }
    endData();
    return parts;
  }

  #continues(byte: number): boolean {
    const { length } = this.#sequence;
    if (length === 1) return nextState(State.Escape, byte) === State.Control;
    return length < MAX_SEQUENCE && nextState(State.Control, byte) !== State.Broken;
  }
}
