// A termios structure as the addon takes it: one integer a field.
import { types } from 'node:util';
import { integer, outOfRange, wrongType } from '../base';
import { PACKED_CHARS, TermiosField } from '../base/enums';
import { constants } from './constants';

/** The fields of a termios structure. */
export interface Fields {
  c_iflag: number;
  c_oflag: number;
  c_cflag: number;
  c_lflag: number;
  c_cc: Uint8Array;
  ispeed: number;
  ospeed: number;
}

export const MAX_SPEED = 0xffffffff;
const { NCCS } = constants;

/** On macOS and the BSDs, PENDIN is no setting, but a note that ICANON has come on: xnu's ttioctl_locked. */
const LOCAL_SETTINGS: number = constants.CBAUD === undefined ? ~constants.PENDIN : ~0;

export function newPacked(): Uint32Array {
  return new Uint32Array(TermiosField.Chars + PACKED_CHARS);
}

export function unpackInto(packed: Uint32Array, fields: Fields): void {
  fields.c_iflag = packed[TermiosField.Input] ?? 0;
  fields.c_oflag = packed[TermiosField.Output] ?? 0;
  fields.c_cflag = packed[TermiosField.Control] ?? 0;
  fields.c_lflag = ((packed[TermiosField.Local] ?? 0) & LOCAL_SETTINGS) >>> 0;
  const chars = (fields.c_cc = new Uint8Array(NCCS));
  for (let slot = 0; slot < NCCS; slot++) chars[slot] = packed[TermiosField.Chars + slot] ?? 0;
  fields.ispeed = packed[TermiosField.InputSpeed] ?? 0;
  fields.ospeed = packed[TermiosField.OutputSpeed] ?? 0;
}

// Negative too: JavaScript's bit operators turn a field with bit 31 into a negative number.
const flagField = (name: string, value: unknown): number =>
  integer(name, value, -0x80000000, 0xffffffff);

/** Checks every field, since users may assign anything to them. */
export function pack(fields: Fields, packed: Uint32Array = newPacked()): Uint32Array {
  const chars: unknown = (fields as Fields | null | undefined)?.c_cc;
  if (chars === undefined) throw wrongType('termios', 'a Termios from tcgetattr()', fields);
  // Not instanceof, which fails across the realms that test runners make.
  if (!types.isUint8Array(chars)) throw wrongType('c_cc', 'a Uint8Array', chars);
  if (chars.length !== NCCS) throw outOfRange('The length of c_cc', `${NCCS} (NCCS)`, chars.length);
  packed[TermiosField.Input] = flagField('c_iflag', fields.c_iflag);
  packed[TermiosField.Output] = flagField('c_oflag', fields.c_oflag);
  packed[TermiosField.Control] = flagField('c_cflag', fields.c_cflag);
  packed[TermiosField.Local] = flagField('c_lflag', fields.c_lflag);
  packed[TermiosField.InputSpeed] = integer('ispeed', fields.ispeed, 0, MAX_SPEED);
  packed[TermiosField.OutputSpeed] = integer('ospeed', fields.ospeed, 0, MAX_SPEED);
  for (let slot = 0; slot < NCCS; slot++) packed[TermiosField.Chars + slot] = chars[slot] ?? 0;
  return packed;
}

/** A mask of what two states agree on: single bits of the flags, and the whole of any other field. */
export function agreement(one: Uint32Array, other: Uint32Array): Uint32Array {
  return one.map((word, index) => {
    const field: TermiosField = index;
    // Nothing names the line discipline, or a slot that this system lacks.
    if (field === TermiosField.Discipline || index >= TermiosField.Chars + NCCS) return 0;
    const differing = word ^ (other[index] ?? 0);
    if (field === TermiosField.Local) return ~differing & LOCAL_SETTINGS;
    return field < TermiosField.Local ? ~differing : differing === 0 ? -1 : 0;
  });
}
