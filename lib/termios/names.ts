// stty's names: where each lives in a termios structure on this system, and how to read and write it.
import { boolean, integer, isOneOf, outOfRange, unsupported, wrongType } from '../base';
import { formatByte, parseChar } from './characters';
import { constants } from './constants';
import { type Fields, MAX_SPEED, RATES } from './packed';
import { cflagWithSpeeds, SPEED_BITS } from './speeds';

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

type SlotName = CharName | 'min' | 'time';

const delay = (prefix: string, values = [0, 1, 2, 3]) =>
  ({ field: 'c_oflag', prefix, values }) as const;

/** Fields of several bits. stty writes a value as the prefix and the number: `cs8`, `tab3`. */
const CHOICES = {
  csize: { field: 'c_cflag', prefix: 'cs', values: [5, 6, 7, 8] },
  nldly: delay('nl'),
  crdly: delay('cr'),
  tabdly: delay('tab'),
  bsdly: delay('bs', [0, 1]),
  vtdly: delay('vt', [0, 1]),
  ffdly: delay('ff', [0, 1]),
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

/** The constant for one of stty's words, such as `echo`, `csize` or `cs8`; `undefined` if this system lacks it. */
const bitsOf = (word: string): number | undefined => constants[word.toUpperCase()];

/** The index in c_cc; `undefined` if this system lacks it. */
export function slotOf(name: SlotName): number | undefined {
  if (name === 'rprnt') return constants.VREPRINT;
  if (name === 'swtch') return constants.VSWTC ?? constants.VSWTCH;
  return bitsOf(`v${name}`);
}

/** The byte of a special character; `undefined` if it is disabled, or this system lacks it. */
export function keyIn({ c_cc }: Pick<Fields, 'c_cc'>, name: CharName): number | undefined {
  const byte = c_cc[slotOf(name) ?? -1];
  return byte === constants._POSIX_VDISABLE ? undefined : byte;
}

/** All that lives in c_cc. */
export const SLOT_NAMES = [...CHAR_NAMES, 'min', 'time'] as const;

export const SPEEDS = ['speed', ...RATES] as const;

/** Every plain setting, in the order in which they are applied. */
export const VALUE_NAMES = [...SPEEDS, ...SLOT_NAMES, ...CHOICE_NAMES, ...FLAG_NAMES] as const;

export type ValueName = (typeof VALUE_NAMES)[number];
export type Value = boolean | number | string | null;

/** A setting's value; `undefined` if this system lacks it, or the bits spell no value. */
export function readValue(fields: Fields, name: ValueName): Value | undefined {
  if (name === 'speed') return fields.ispeed === fields.ospeed ? fields.ospeed : undefined;
  if (isOneOf(RATES, name)) return fields[name];
  if (isOneOf(FLAG_NAMES, name)) {
    const mask = bitsOf(name);
    return mask === undefined ? undefined : (fields[fieldOf(name)] & mask) >>> 0 === mask;
  }
  if (isOneOf(CHOICE_NAMES, name)) {
    const { field, prefix, values } = CHOICES[name];
    const bits = fields[field] & (bitsOf(name) ?? 0);
    return values.find((value) => bitsOf(`${prefix}${value}`) === bits);
  }
  const slot = slotOf(name);
  if (slot === undefined) return undefined;
  if (name === 'min' || name === 'time') return fields.c_cc[slot];
  const byte = keyIn(fields, name);
  return byte === undefined ? null : formatByte(byte);
}

/** Whether this system has a setting. */
export function exists(name: ValueName): boolean {
  if (isOneOf(FLAG_NAMES, name) || isOneOf(CHOICE_NAMES, name)) return bitsOf(name) !== undefined;
  return !isOneOf(CHAR_NAMES, name) || slotOf(name) !== undefined;
}

export function writeValue(fields: Fields, name: ValueName, value: unknown): void {
  if (isOneOf(FLAG_NAMES, name)) writeFlag(fields, name, boolean(name, value));
  else if (isOneOf(CHOICE_NAMES, name)) writeChoice(fields, name, value);
  else if (isOneOf(CHAR_NAMES, name)) writeChar(fields, name, parseChar(name, value));
  else if (isOneOf(SPEEDS, name)) writeSpeed(fields, name, integer(name, value, 0, MAX_SPEED));
  else writeChar(fields, name, integer(name, value, 0, 0xff));
}

function lacking(what: string, off: string, advice = ''): Error {
  return unsupported(`${process.platform} has no ${what}; only ${off} is accepted here.${advice}`);
}

function writeBits(fields: Fields, field: FlagField, mask: number, bits: number): void {
  fields[field] = ((fields[field] & ~mask) | bits) >>> 0;
}

function writeFlag(fields: Fields, name: FlagName, on: boolean): void {
  const mask = bitsOf(name);
  if (mask !== undefined) writeBits(fields, fieldOf(name), mask, on ? mask : 0);
  else if (on) throw lacking(`${name} flag`, `${name}: false`);
}

function writeChoice(fields: Fields, name: ChoiceName, value: unknown): void {
  const { field, prefix, values } = CHOICES[name];
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (!isOneOf(values, value)) throw outOfRange(name, `one of ${values.join(', ')}`, value);
  const mask = bitsOf(name);
  const bits = bitsOf(`${prefix}${value}`);
  if (mask !== undefined && bits !== undefined) {
    writeBits(fields, field, mask, bits);
  } else if (value !== 0) {
    const possible = values.filter(
      (other) => other === 0 || bitsOf(`${prefix}${other}`) !== undefined,
    );
    throw lacking(`${name} ${value}`, `${name}: ${possible.join(' or ')}`);
  }
}

function writeChar(fields: Fields, name: SlotName, byte: number | null): void {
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
  if (name !== 'ospeed') fields.ispeed = speed;
  fields.c_cflag = cflagWithSpeeds(fields);
}

/** The bits of a field that belong to no setting. */
export function unnamedBits(fields: Fields, field: FlagField): number {
  let bits = fields[field] & ~(field === 'c_cflag' ? SPEED_BITS : 0);
  for (const name of [...FLAGS[field], ...choicesIn(field)]) bits &= ~(bitsOf(name) ?? 0);
  return bits >>> 0;
}
