// A termios structure by name: as an object, as text, and as a list of differences.
import {
  CHAR_NAMES,
  CHOICE_NAMES,
  CHOICES,
  type Fields,
  FLAG_FIELDS,
  type FlagField,
  FLAGS,
  maskOf,
  slotOf,
} from './names';
import type { Settings } from './settings';
import { exists, readValue, SPEED_BITS, type Value, VALUE_NAMES } from './values';

/** One setting that differs between two states. */
export interface Difference {
  /** A key of `Settings`, or a field such as `c_lflag` or `c_cc[20]` for what has no name. */
  name: string;
  from: unknown;
  to: unknown;
}

const SLOT_NAMES = [...CHAR_NAMES, 'min', 'time'] as const;

const choicesIn = (field: FlagField): typeof CHOICE_NAMES =>
  CHOICE_NAMES.filter((name) => CHOICES[name].field === field);

export function toSettings(fields: Fields): Settings {
  const settings = Object.fromEntries(
    VALUE_NAMES.map((name) => [name, readValue(fields, name)] as const).filter(
      ([, value]) => value !== undefined,
    ),
  );
  if ('speed' in settings) {
    delete settings.ispeed;
    delete settings.ospeed;
  }
  return settings;
}

export function differences(from: Fields, to: Fields): Difference[] {
  const unnamedBits = (fields: Fields, field: FlagField): number =>
    [...FLAGS[field], ...choicesIn(field)].reduce(
      (bits, name) => bits & ~(maskOf(name) ?? 0),
      fields[field] & ~(field === 'c_cflag' ? SPEED_BITS : 0),
    ) >>> 0;
  const namedSlots = SLOT_NAMES.map(slotOf);
  const compare = (name: string, read: (fields: Fields) => unknown): Difference => ({
    name,
    from: read(from),
    to: read(to),
  });
  return [
    ...VALUE_NAMES.filter((name) => name !== 'speed').map((name) =>
      compare(name, (fields) => readValue(fields, name)),
    ),
    ...FLAG_FIELDS.map((field) => compare(field, (fields) => unnamedBits(fields, field))),
    ...[...from.c_cc.keys()]
      .filter((slot) => !namedSlots.includes(slot))
      .map((slot) => compare(`c_cc[${slot}]`, (fields) => fields.c_cc[slot])),
  ].filter((difference) => difference.from !== difference.to);
}

/** Differences on one line: `echo is false, not true; intr is ^X, not ^C`. */
export function describeDifferences(list: Difference[]): string {
  const word = (value: unknown): string => String((value as Value | undefined) ?? 'undef');
  return list.map(({ name, from, to }) => `${name} is ${word(to)}, not ${word(from)}`).join('; ');
}

export function toText(fields: Fields): string {
  const { ispeed, ospeed } = fields;
  const speed =
    ispeed === ospeed ? `speed ${ospeed} baud;` : `ispeed ${ispeed} baud; ospeed ${ospeed} baud;`;
  const characters = SLOT_NAMES.filter(exists).map(
    (name) => `${name} = ${readValue(fields, name) ?? '<undef>'};`,
  );
  const flags = FLAG_FIELDS.map((field) => [
    ...FLAGS[field].filter(exists).map((name) => (readValue(fields, name) ? name : `-${name}`)),
    ...choicesIn(field).flatMap((name) => {
      const value = readValue(fields, name);
      return value === undefined ? [] : `${CHOICES[name].prefix}${value}`;
    }),
  ]);
  return [[speed], characters, ...flags].map(wrap).join('\n');
}

function wrap(words: string[]): string {
  return words.reduce((text, word) => {
    const column = text.length - text.lastIndexOf('\n');
    return `${text}${column + word.length > 80 ? '\n' : ' '}${word}`;
  });
}
