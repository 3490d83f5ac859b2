// A termios structure by name: as an object, as text, and as a list of differences.
import {
  choicesIn,
  choiceWords,
  exists,
  FLAG_FIELDS,
  FLAGS,
  readValue,
  SLOT_NAMES,
  slotOf,
  unnamedBits,
  type Value,
  VALUE_NAMES,
} from './names';
import type { Fields } from './packed';
import type { Settings } from './settings';

/** One setting that differs between two states. */
export interface Difference {
  /** A key of `Settings`, or a field such as `c_lflag` or `c_cc[20]` for what has no name. */
  name: string;
  from: unknown;
  to: unknown;
}

export function toSettings(fields: Fields): Settings {
  const settings: Record<string, Value> = {};
  for (const name of VALUE_NAMES) {
    const value = readValue(fields, name);
    if (value !== undefined) settings[name] = value;
  }
  if ('speed' in settings) {
    delete settings.ispeed;
    delete settings.ospeed;
  }
  return settings;
}

/** All that a structure holds, whether it has a name or not. */
function partsOf(fields: Fields): Map<string, unknown> {
  const parts = new Map<string, unknown>();
  for (const name of VALUE_NAMES) if (name !== 'speed') parts.set(name, readValue(fields, name));
  for (const field of FLAG_FIELDS) parts.set(field, unnamedBits(fields, field));
  const namedSlots = SLOT_NAMES.map(slotOf);
  for (const [slot, byte] of fields.c_cc.entries())
    if (!namedSlots.includes(slot)) parts.set(`c_cc[${slot}]`, byte);
  return parts;
}

export function differences(before: Fields, after: Fields): Difference[] {
  const changed = partsOf(after);
  return [...partsOf(before)]
    .map(([name, from]) => ({ name, from, to: changed.get(name) }))
    .filter((part) => part.from !== part.to);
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
    ...choiceWords(choicesIn(field))
      .filter(({ name, value }) => readValue(fields, name) === value)
      .map(({ word }) => word),
  ]);
  return [[speed], characters, ...flags].map(wrap).join('\n');
}

function wrap(words: string[]): string {
  return words.reduce((text, word) => {
    const column = text.length - text.lastIndexOf('\n');
    return `${text}${column + word.length > 80 ? '\n' : ' '}${word}`;
  });
}
