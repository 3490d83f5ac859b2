// Reads and writes one named setting.
import { addon, boolean, integer, isOneOf, outOfRange, unsupported, wrongType } from '../base';
import { formatChar, parseChar } from './characters';
import { constants } from './constants';
import {
  bitsOf,
  CHAR_NAMES,
  type CharName,
  CHOICE_NAMES,
  type ChoiceName,
  CHOICES,
  fieldOf,
  type Fields,
  FLAG_NAMES,
  type FlagField,
  type FlagName,
  maskOf,
  slotOf,
} from './names';
import { MAX_SPEED } from './packed';

/** Every plain setting, in the order in which they are applied. */
export const VALUE_NAMES = [
  'speed',
  'ispeed',
  'ospeed',
  ...CHAR_NAMES,
  'min',
  'time',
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
  return name === 'min' || name === 'time' ? fields.c_cc[slot] : formatChar(fields.c_cc[slot]);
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
export const SPEED_BITS: number = CBAUD | (CBAUD << 16);

/** c_cflag with its speed bits, where it has any, brought in line with ispeed and ospeed. */
export function cflagWithSpeeds({ c_cflag, ispeed, ospeed }: Fields): number {
  if (SPEED_BITS === 0) return c_cflag >>> 0;
  return ((c_cflag & ~SPEED_BITS) | addon().encodeSpeeds((ispeed || ospeed) | 0, ospeed | 0)) >>> 0;
}
