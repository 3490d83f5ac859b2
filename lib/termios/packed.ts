// A termios structure as the addon takes it: one integer a field.
import { integer, invalid, outOfRange, show, unsupported, wrongType } from '../base';
import { PACKED_CHARS, TermiosField } from '../base/enums';
import { constants } from './constants';
import { Origin } from './origin';
import { meantSpeeds, SPEED_BITS, type Speeds } from './speeds';

/** The fields of a termios structure. */
export interface Fields extends Speeds {
  c_iflag: number;
  c_oflag: number;
  c_lflag: number;
  c_cc: Uint8Array;
}

/** In the order of the packed words, and of GNU's `stty -g`. */
export const FLAG_WORDS = ['c_iflag', 'c_oflag', 'c_cflag', 'c_lflag'] as const;
export const RATES = ['ispeed', 'ospeed'] as const;
const FIELDS: string[] = [...FLAG_WORDS, 'c_cc', ...RATES];

export const MAX_SPEED = 0xffffffff;
const { NCCS } = constants;

/** On macOS and the BSDs, PENDIN is no setting, but a note that ICANON has come on: xnu's ttioctl_locked. */
export const LOCAL_SETTINGS: number = SPEED_BITS ? ~0 : ~constants.PENDIN;

export function newPacked(): Uint32Array {
  return new Uint32Array(TermiosField.Chars + PACKED_CHARS);
}

export function unpackInto(packed: Uint32Array, fields: Fields): void {
  fields.c_iflag = packed[TermiosField.Input] ?? 0;
  fields.c_oflag = packed[TermiosField.Output] ?? 0;
  const c_cflag = (fields.c_cflag = packed[TermiosField.Control] ?? 0);
  fields.c_lflag = ((packed[TermiosField.Local] ?? 0) & LOCAL_SETTINGS) >>> 0;
  const chars = (fields.c_cc = new Uint8Array(NCCS));
  for (let slot = 0; slot < NCCS; slot++) chars[slot] = packed[TermiosField.Chars + slot] ?? 0;
  const ispeed = (fields.ispeed = packed[TermiosField.InputSpeed] ?? 0);
  const ospeed = (fields.ospeed = packed[TermiosField.OutputSpeed] ?? 0);
  const origin = { c_cflag, ispeed, ospeed };
  Origin.set(fields, origin);
  // For a copy such as { ...termios }, which shares the array.
  Origin.set(chars, origin);
}

// Negative too: JavaScript's bit operators turn a field with bit 31 into a negative number.
const flagField = (name: string, value: unknown): number =>
  integer(name, value, -0x80000000, 0xffffffff);

/** Checks every field, since users may assign anything to them. Speeds that are as in `origin` are taken as they are. */
export function pack(fields: Fields, packed = newPacked(), origin?: Speeds): Uint32Array {
  const chars = (fields as Partial<Fields> | null | undefined)?.c_cc;
  if (chars === undefined) throw wrongType('termios', 'a Termios from tcgetattr()', fields);
  // Not instanceof, which fails across the realms that test runners make.
  if ((chars as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag] !== 'Uint8Array')
    throw wrongType('c_cc', 'a Uint8Array', chars);
  if (chars.length !== NCCS) throw outOfRange('The length of c_cc', `${NCCS} (NCCS)`, chars.length);
  refuseStrays(fields);
  packed[TermiosField.Input] = flagField('c_iflag', fields.c_iflag);
  packed[TermiosField.Output] = flagField('c_oflag', fields.c_oflag);
  packed[TermiosField.Local] = flagField('c_lflag', fields.c_lflag);
  flagField('c_cflag', fields.c_cflag);
  integer('ispeed', fields.ispeed, 0, MAX_SPEED);
  integer('ospeed', fields.ospeed, 0, MAX_SPEED);
  // Of a clone we cannot tell what was changed, so its rates count.
  origin ??= Origin.get(fields) ?? Origin.get(chars) ?? { ...fields, ispeed: -1, ospeed: -1 };
  const { c_cflag, ispeed, ospeed } = meantSpeeds(fields, origin);
  packed[TermiosField.Control] = c_cflag;
  // An input speed of 0 means the output speed: termios(3).
  packed[TermiosField.InputSpeed] = ispeed || ospeed;
  packed[TermiosField.OutputSpeed] = ospeed;
  for (let slot = 0; slot < NCCS; slot++) packed[TermiosField.Chars + slot] = chars[slot] ?? 0;
  return packed;
}

/** Call it once `fields` are applied. It has their speeds agree, so that the next change of either is seen. */
export function settleSpeeds(fields: Fields): void {
  const origin = Origin.get(fields) ?? Origin.get(fields.c_cc);
  const meant = origin ? meantSpeeds(fields, origin) : fields;
  if (meant !== fields && !Object.isFrozen(fields)) Origin.set(Object.assign(fields, meant), meant);
}

const isSetting = (key: string): boolean =>
  /^(c_|mode$|stty$)|(flag|speed)$/.test(key) ||
  [key, `v${key}`].some((name) => name.toUpperCase() in constants);

/** Refuses a setting that was assigned to no field, such as `termios.echo`, or `c_cc[VDSUSP]` on Linux. */
function refuseStrays(fields: Fields): void {
  const stray = (name: string): Error =>
    invalid(`A Termios has no field ${show(name)}. Use with(), or ${FIELDS.join(', ')}.`);
  for (const key in fields) {
    if (!FIELDS.includes(key) && isSetting(key) && fields[key as keyof Fields] !== undefined)
      throw stray(key);
  }
  for (const key of Object.keys(fields.c_cc).slice(NCCS)) {
    if (isSetting(key)) throw stray(`c_cc.${key}`);
    if (key === 'undefined' && fields.c_cc[key as never] !== constants._POSIX_VDISABLE)
      throw unsupported(
        'c_cc[undefined] was set: this system lacks that index, as Linux does VDSUSP.',
      );
  }
}
