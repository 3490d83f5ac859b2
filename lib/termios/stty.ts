// stty's command line, as people type and paste it.
import { invalid, isOneOf, outOfRange, show, unknownName, wrongValue } from '../base';
import { parseNumber } from './characters';
import {
  CHAR_NAMES,
  CHOICE_NAMES,
  type ChoiceName,
  CHOICES,
  type Fields,
  FLAG_NAMES,
} from './names';
import { applyPreset, COMBINATIONS } from './presets';
import { applySaved, looksSaved } from './saved';
import { writeValue } from './values';

export const MAX_STTY_LENGTH = 16384;

const NUMBERS = ['min', 'time', 'speed', 'ispeed', 'ospeed'] as const;
const NOT_SETTINGS = ['rows', 'cols', 'columns', 'size'];

// prettier-ignore
const ALIASES: Record<string, string> = {
  hup: 'hupcl', tandem: 'ixoff', crterase: 'echoe', crtbs: 'echoe', prterase: 'echoprt', ctlecho: 'echoctl',
  crtkill: 'echoke', parity: 'evenp', reprint: 'rprnt', flush: 'discard', brk: 'eol',
  exta: '19200', extb: '38400', '134.5': '134', kerninfo: '-nokerninfo', '-kerninfo': 'nokerninfo',
};

const own = <T>(table: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

export function applyStty(fields: Fields, text: string): void {
  if (text.length > MAX_STTY_LENGTH) {
    throw outOfRange('The length of stty text', `at most ${MAX_STTY_LENGTH}`, text.length);
  }
  if (/\0[^]\0[^]\0/.test(text))
    throw invalid('The stty text is full of NULs. Is it UTF-16 that was read as UTF-8?');
  const words = split(text).reverse();
  if (words.at(-1)?.toLowerCase() === 'stty') words.pop();
  for (let word = words.pop(); word !== undefined; word = words.pop()) {
    // A shell's line continuation.
    if (word !== '\\') applyWord(fields, word, () => words.pop());
  }
}

/** Splits at white space, and takes off a shell's quotes or a word processor's. */
function split(text: string): string[] {
  const words = text
    .replace(/[\u200b-\u200f\u2060]/g, '')
    .matchAll(/(?:['\u2018]([^'\u2019]+)['\u2019]|["\u201c]([^"\u201d]+)["\u201d])(?!\S)|\S+/g);
  return Array.from(words, ([whole, single, double]) => single ?? double ?? whole);
}

function applyWord(fields: Fields, typed: string, next: () => string | undefined): void {
  const lower = typed.toLowerCase().replace(/^[\u2010-\u2015\u2212]/, '-');
  const word = own(ALIASES, lower) ?? lower;
  const on = !word.startsWith('-');
  const name = on ? word : (own(ALIASES, word.slice(1)) ?? word.slice(1));
  const combination = own(COMBINATIONS, name);

  if (isOneOf(FLAG_NAMES, name)) writeValue(fields, name, on);
  else if (combination && (on || combination.length > 0)) applyPreset(fields, combination(on));
  else if (!on) throw wrongWord(typed, name);
  else if (looksSaved(name)) applySaved(fields, name);
  else if (/^\d+$/.test(name)) writeValue(fields, 'speed', Number(name));
  else if (isOneOf(CHAR_NAMES, name)) writeValue(fields, name, unescape(argument(name, next())));
  else if (isOneOf(NUMBERS, name)) writeValue(fields, name, number(name, argument(name, next())));
  else writeValue(fields, ...choice(typed, name));
}

function argument(name: string, value: string | undefined): string {
  if (value === undefined) throw invalid(`The stty word '${name}' needs a value after it.`);
  return value;
}

/** A shell needs ^\ written with two backslashes. */
const unescape = (value: string): string => (value === '^\\\\' ? '^\\' : value);

function number(name: string, text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw wrongValue(name, 'a whole number', text);
  return value;
}

function choiceWords(): Map<string, [ChoiceName, number]> {
  return new Map(
    CHOICE_NAMES.flatMap((name) =>
      CHOICES[name].values.map((value): [string, [ChoiceName, number]] => [
        `${CHOICES[name].prefix}${value}`,
        [name, value],
      ]),
    ),
  );
}

function choice(typed: string, name: string): [ChoiceName, number] {
  const found = choiceWords().get(name);
  if (!found) throw wrongWord(typed, name);
  return found;
}

function wrongWord(typed: string, name: string): TypeError {
  if (NOT_SETTINGS.includes(name)) {
    return invalid(`The stty word ${show(typed)} is about the window size. Use tcsetwinsize().`);
  }
  const known = [
    ...FLAG_NAMES,
    ...CHAR_NAMES,
    ...NUMBERS,
    ...Object.keys(COMBINATIONS),
    ...choiceWords().keys(),
  ];
  if (known.includes(name))
    return invalid(`The stty word '${name}' cannot be negated. Received ${show(typed)}`);
  return unknownName(
    'stty word',
    typed,
    typed.startsWith('-') ? known.map((word) => `-${word}`) : known,
  );
}
