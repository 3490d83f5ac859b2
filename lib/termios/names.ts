// stty's names: where each lives in a termios structure on this system, and how to read and write it.
import { addon, boolean, integer, isOneOf, outOfRange, unsupported, wrongType } from '../base';
import { formatByte, parseChar } from './characters';
import { constants } from './constants';
import { type Fields, MAX_SPEED } from './packed';

// In the order of `stty -a`. A flag of several bits comes before the flags of its parts.
// prettier-ignore
export const FLAGS = {
  c_cflag: [
    'parenb', 'parodd', 'cmspar', 'hupcl', 'cstopb', 'cread', 'clocal', 'crtscts', 'ccts_oflow',
    'crts_iflow', 'cdtr_iflow', 'cdsr_oflow', 'cdtrcts', 'mdmbuf', 'cno_rtsdtr',
  ],
  c_iflag: [
    'ignbrk', 'brkint', 'ignpar', 'parmrk', 'inpck', 'istrip', 'inlcr', 'igncr', 'icrnl', 'ixon',
    'ixoff', 'iuclc', 'ixany', 'imaxbel', 'iutf8',
  ],
  c_oflag: [
    'opost', 'olcuc', 'ocrnl', 'onlcr', 'onocr', 'onlret', 'ofill', 'ofdel', 'oxtabs', 'onoeot',
  ],
  c_lflag: [
    'isig', 'icanon', 'iexten', 'echo', 'echoe', 'echok', 'echonl', 'noflsh', 'xcase', 'tostop',
    'echoprt', 'echoctl', 'echoke', 'flusho', 'extproc', 'pendin', 'altwerase', 'nokerninfo',
  ],
} as const;

type FlagField = keyof typeof FLAGS;
export const FLAG_FIELDS = Object.keys(FLAGS) as FlagField[];

/** stty's name for an on-or-off setting, on any system. */
export type FlagName = (typeof FLAGS)[FlagField][number];
export const FLAG_NAMES: readonly FlagName[] = Object.values(FLAGS).flat();

// prettier-ignore
export const CHAR_NAMES = [
  'intr', 'quit', 'erase', 'erase2', 'kill', 'eof', 'eol', 'eol2', 'swtch', 'start', 'stop', 'susp',
  'dsusp', 'rprnt', 'werase', 'lnext', 'discard', 'status',
] as const;

/** stty's name for a special character, on any system. */
export type CharName = (typeof CHAR_NAMES)[number];

/** Fields of several bits. stty writes a value as the prefix and the number: `cs8`, `tab3`. */
const CHOICES = {
  csize: { field: 'c_cflag', prefix: 'cs', values: [5, 6, 7, 8] },
  nldly: { field: 'c_oflag', prefix: 'nl', values: [0, 1, 2, 3] },
  crdly: { field: 'c_oflag', prefix: 'cr', values: [0, 1, 2, 3] },
  tabdly: { field: 'c_oflag', prefix: 'tab', values: [0, 1, 2, 3] },
  bsdly: { field: 'c_oflag', prefix: 'bs', values: [0, 1] },
  vtdly: { field: 'c_oflag', prefix: 'vt', values: [0, 1] },
  ffdly: { field: 'c_oflag', prefix: 'ff', values: [0, 1] },
} as const;

type ChoiceName = keyof typeof CHOICES;
const CHOICE_NAMES = Object.keys(CHOICES) as ChoiceName[];

export const choicesIn = (field: FlagField): ChoiceName[] =>
  CHOICE_NAMES.filter((name) => CHOICES[name].field === field);

/** Each word such as `cs8`, with the setting and the value that it stands for. */
export const choiceWords = (
  names = CHOICE_NAMES,
): { word: string; name: ChoiceName; value: number }[] =>
  names.flatMap((name) =>
    CHOICES[name].values.map((value) => ({ word: `${CHOICES[name].prefix}${value}`, name, value })),
  );

function fieldOf(name: FlagName): FlagField {
  return FLAG_FIELDS.find((field) => isOneOf(FLAGS[field], name)) ?? 'c_lflag';
}

/** The bits of a flag or of a field of several bits; `undefined` if this system lacks it. */
function maskOf(name: FlagName | ChoiceName): number | undefined {
  return constants[name.toUpperCase()];
}

function bitsOf(name: ChoiceName, value: number): number | undefined {
  return constants[`${CHOICES[name].prefix.toUpperCase()}${value}`];
}

/** The index in c_cc; `undefined` if this system lacks it. */
export function slotOf(name: CharName | 'min' | 'time'): number | undefined {
  if (name === 'rprnt') return constants.VREPRINT;
  if (name === 'swtch') return constants.VSWTC ?? constants.VSWTCH;
  return constants[`V${name.toUpperCase()}`];
}

/** The byte of a special character; `undefined` if it is disabled, or this system lacks it. */
export function keyIn({ c_cc }: Pick<Fields, 'c_cc'>, name: CharName): number | undefined {
  const byte = c_cc[slotOf(name) ?? -1];
  return byte === constants._POSIX_VDISABLE ? undefined : byte;
}

/** All that lives in c_cc. */
export const SLOT_NAMES = [...CHAR_NAMES, 'min', 'time'] as const;

/** Every plain setting, in the order in which they are applied. */
export const VALUE_NAMES = [
  'speed',
  'ispeed',
  'ospeed',
  ...SLOT_NAMES,
  ...CHOICE_NAMES,
  ...FLAG_NAMES,
] as const;

export type ValueName = (typeof VALUE_NAMES)[number];
export type Value = boolean | number | string | null;

/** A setting's value; `undefined` if this system lacks it, or the bits spell no value. */
export function readValue(fields: Fields, name: ValueName): Value | undefined {
  if (name === 'speed') return fields.ispeed === fields.ospeed ? fields.ospeed : undefined;
  if (name === 'ispeed' || name === 'ospeed') return fields[name];
  if (isOneOf(FLAG_NAMES, name)) {
    const mask = maskOf(name);
    return mask === undefined ? undefined : (fields[fieldOf(name)] & mask) >>> 0 === mask;
  }
  if (isOneOf(CHOICE_NAMES, name)) {
    const bits = fields[CHOICES[name].field] & (maskOf(name) ?? 0);
    return CHOICES[name].values.find((value) => bitsOf(name, value) === bits);
  }
  const slot = slotOf(name);
  if (slot === undefined) return undefined;
  if (name === 'min' || name === 'time') return fields.c_cc[slot];
  const byte = keyIn(fields, name);
  return byte === undefined ? null : formatByte(byte);
}

/** Whether this system has a setting. */
export function exists(name: ValueName): boolean {
  if (isOneOf(FLAG_NAMES, name) || isOneOf(CHOICE_NAMES, name)) return maskOf(name) !== undefined;
  return !isOneOf(CHAR_NAMES, name) || slotOf(name) !== undefined;
}

export function writeValue(fields: Fields, name: ValueName, value: unknown): void {
  if (isOneOf(FLAG_NAMES, name)) writeFlag(fields, name, boolean(name, value));
  else if (isOneOf(CHOICE_NAMES, name)) writeChoice(fields, name, value);
  else if (isOneOf(CHAR_NAMES, name)) writeChar(fields, name, parseChar(name, value));
  else if (name === 'min') fields.c_cc[constants.VMIN] = integer(name, value, 0, 0xff);
  else if (name === 'time') fields.c_cc[constants.VTIME] = integer(name, value, 0, 0xff);
  else writeSpeed(fields, name, integer(name, value, 0, MAX_SPEED));
}

function lacking(what: string, off: string, advice = ''): Error {
  return unsupported(`${process.platform} has no ${what}; only ${off} is accepted here.${advice}`);
}

function writeBits(fields: Fields, field: FlagField, mask: number, bits: number): void {
  fields[field] = ((fields[field] & ~mask) | bits) >>> 0;
}

function writeFlag(fields: Fields, name: FlagName, on: boolean): void {
  const mask = maskOf(name);
  if (mask !== undefined) writeBits(fields, fieldOf(name), mask, on ? mask : 0);
  else if (on) throw lacking(`${name} flag`, `${name}: false`);
}

function writeChoice(fields: Fields, name: ChoiceName, value: unknown): void {
  const { field, values } = CHOICES[name];
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (!isOneOf(values, value)) throw outOfRange(name, `one of ${values.join(', ')}`, value);
  const mask = maskOf(name);
  const bits = bitsOf(name, value);
  if (mask !== undefined && bits !== undefined) {
    writeBits(fields, field, mask, bits);
  } else if (value !== 0) {
    const possible = values.filter((other) => other === 0 || bitsOf(name, other) !== undefined);
    throw lacking(`${name} ${value}`, `${name}: ${possible.join(' or ')}`);
  }
}

function writeChar(fields: Fields, name: CharName, byte: number | null): void {
  const slot = slotOf(name);
  if (slot !== undefined) {
    fields.c_cc[slot] = byte ?? constants._POSIX_VDISABLE;
  } else if (byte !== null && byte !== constants._POSIX_VDISABLE) {
    const advice = name === 'dsusp' ? ' signalKeys() can emulate it.' : '';
    throw lacking(`${name} character`, `${name}: null`, advice);
  }
}

function writeSpeed(fields: Fields, name: 'speed' | 'ispeed' | 'ospeed', speed: number): void {
  if (name !== 'ispeed') fields.ospeed = speed;
  if (name !== 'ospeed') fields.ispeed = speed || fields.ospeed;
  fields.c_cflag = cflagWithSpeeds(fields);
}

const { CBAUD = 0 } = constants;

/** The bits of c_cflag in which Linux keeps the speeds. Not every libc names the upper ones CIBAUD. */
const SPEED_BITS = CBAUD | (CBAUD << 16);

/** c_cflag with its speed bits, where it has any, brought in line with ispeed and ospeed. */
export function cflagWithSpeeds({ c_cflag, ispeed, ospeed }: Fields): number {
  if (SPEED_BITS === 0) return c_cflag >>> 0;
  return ((c_cflag & ~SPEED_BITS) | addon().encodeSpeeds((ispeed || ospeed) | 0, ospeed | 0)) >>> 0;
}

/** The bits of a field that belong to no setting. */
export function unnamedBits(fields: Fields, field: FlagField): number {
  let bits = fields[field] & ~(field === 'c_cflag' ? SPEED_BITS : 0);
  for (const name of [...FLAGS[field], ...choicesIn(field)]) bits &= ~(maskOf(name) ?? 0);
  return bits >>> 0;
}
