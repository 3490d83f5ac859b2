// A termios structure as the addon takes it: one word a field, as in native/addon/modes.h.
import { constants } from './constants';
import { outOfRange, wrongType } from './errors';
import type { Fields } from './names';
import { integer } from './validate';
import { MAX_SPEED } from './values';

const FLAG_WORDS = 4;
const CHARS = 7;
const { NCCS } = constants;

export function newWords(): Uint32Array {
  return new Uint32Array(CHARS + 32);
}

export function readWords(words: Uint32Array, fields: Fields): void {
  fields.c_iflag = words[0] ?? 0;
  fields.c_oflag = words[1] ?? 0;
  fields.c_cflag = words[2] ?? 0;
  fields.c_lflag = words[3] ?? 0;
  const chars = (fields.c_cc = new Uint8Array(NCCS));
  for (let slot = 0; slot < NCCS; slot++) chars[slot] = words[CHARS + slot] ?? 0;
  fields.ispeed = words[4] ?? 0;
  fields.ospeed = words[5] ?? 0;
}

// Negative too: JavaScript's bit operators turn a word with bit 31 into a negative number.
const flagWord = (name: string, value: unknown): number =>
  integer(name, value, -0x80000000, 0xffffffff);

/** Checks every field, since users may assign anything to them. */
export function toWords(fields: Fields, words: Uint32Array = newWords()): Uint32Array {
  const chars: unknown = (fields as Fields | null | undefined)?.c_cc;
  if (chars === undefined) throw wrongType('termios', 'a Termios from tcgetattr()', fields);
  // Not instanceof, which fails across the realms that test runners make.
  if (
    !ArrayBuffer.isView(chars) ||
    ((chars as Uint8Array)[Symbol.toStringTag] as string) !== 'Uint8Array'
  ) {
    throw wrongType('c_cc', 'a Uint8Array', chars);
  }
  const bytes = chars as Uint8Array;
  if (bytes.length !== NCCS) throw outOfRange('The length of c_cc', `${NCCS} (NCCS)`, bytes.length);
  words[0] = flagWord('c_iflag', fields.c_iflag);
  words[1] = flagWord('c_oflag', fields.c_oflag);
  words[2] = flagWord('c_cflag', fields.c_cflag);
  words[3] = flagWord('c_lflag', fields.c_lflag);
  words[4] = integer('ispeed', fields.ispeed, 0, MAX_SPEED);
  words[5] = integer('ospeed', fields.ospeed, 0, MAX_SPEED);
  for (let slot = 0; slot < NCCS; slot++) words[CHARS + slot] = bytes[slot] ?? 0;
  return words;
}

/** A mask of what two states agree on: single bits of the flags, and the whole of any other field. */
export function agreement(one: Uint32Array, other: Uint32Array): Uint32Array {
  return one.map((word, index) => {
    // Nothing names the line discipline, or a slot that this system lacks.
    if (index === CHARS - 1 || index >= CHARS + NCCS) return 0;
    const differing = word ^ (other[index] ?? 0);
    return index < FLAG_WORDS ? ~differing : differing === 0 ? -1 : 0;
  });
}
