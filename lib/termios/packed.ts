// A termios structure as the addon takes it: one integer a field, as in native/addon/modes.h.
import { integer, outOfRange, wrongType } from '../base';
import { constants } from './constants';
import type { Fields } from './names';

export const MAX_SPEED = 0xffffffff;
const FLAG_COUNT = 4;
const CHARS = 7;
const CHAR_COUNT = 32;
const { NCCS } = constants;

/** On macOS and the BSDs, PENDIN is the kernel's note that ICANON has just come on, and no setting. */
const LOCAL_SETTINGS: number = constants.CBAUD === undefined ? ~constants.PENDIN : ~0;

export function newPacked(): Uint32Array {
  return new Uint32Array(CHARS + CHAR_COUNT);
}

export function unpackInto(packed: Uint32Array, fields: Fields): void {
  fields.c_iflag = packed[0] ?? 0;
  fields.c_oflag = packed[1] ?? 0;
  fields.c_cflag = packed[2] ?? 0;
  fields.c_lflag = ((packed[3] ?? 0) & LOCAL_SETTINGS) >>> 0;
  const chars = (fields.c_cc = new Uint8Array(NCCS));
  for (let slot = 0; slot < NCCS; slot++) chars[slot] = packed[CHARS + slot] ?? 0;
  fields.ispeed = packed[4] ?? 0;
  fields.ospeed = packed[5] ?? 0;
}

// Negative too: JavaScript's bit operators turn a field with bit 31 into a negative number.
const flagField = (name: string, value: unknown): number =>
  integer(name, value, -0x80000000, 0xffffffff);

/** Checks every field, since users may assign anything to them. */
export function pack(fields: Fields, packed: Uint32Array = newPacked()): Uint32Array {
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
  packed[0] = flagField('c_iflag', fields.c_iflag);
  packed[1] = flagField('c_oflag', fields.c_oflag);
  packed[2] = flagField('c_cflag', fields.c_cflag);
  packed[3] = flagField('c_lflag', fields.c_lflag);
  packed[4] = integer('ispeed', fields.ispeed, 0, MAX_SPEED);
  packed[5] = integer('ospeed', fields.ospeed, 0, MAX_SPEED);
  for (let slot = 0; slot < NCCS; slot++) packed[CHARS + slot] = bytes[slot] ?? 0;
  return packed;
}

/** A mask of what two states agree on: single bits of the flags, and the whole of any other field. */
export function agreement(one: Uint32Array, other: Uint32Array): Uint32Array {
  return one.map((field, index) => {
    // Nothing names the line discipline, or a slot that this system lacks.
    if (index === CHARS - 1 || index >= CHARS + NCCS) return 0;
    const differing = field ^ (other[index] ?? 0);
    if (index === FLAG_COUNT - 1) return ~differing & LOCAL_SETTINGS;
    return index < FLAG_COUNT ? ~differing : differing === 0 ? -1 : 0;
  });
}
