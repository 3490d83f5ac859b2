// What stty's words mean.
import {
  invalid,
  isOneOf,
  outOfRange,
  own,
  show,
  unknownName,
  unsupported,
  wrongValue,
} from '../base';
import { parseNumber } from './characters';
import {
  CHAR_NAMES,
  type CharName,
  choiceWords,
  exists,
  FLAG_NAMES,
  SPEEDS,
  type ValueName,
  writeValue,
} from './names';
import type { Fields } from './packed';
import { applyPreset, COMBINATIONS, MODES } from './presets';
import { applySaved, looksSaved } from './saved';
import { refuseCode } from './speeds';
import { type Phrase, phrases, type ValueKind } from './stty-text';

const MAX_TEXT = 16384;

const NUMBERS = ['min', 'time', 'line', ...SPEEDS] as const;

// prettier-ignore
const ALIASES: Record<string, string> = {
  hup: 'hupcl', tandem: 'ixoff', crterase: 'echoe', crtbs: 'echoe', prterase: 'echoprt', ctlecho: 'echoctl',
  crtkill: 'echoke', parity: 'evenp', reprint: 'rprnt', flush: 'discard', brk: 'eol',
  exta: '19200', extb: '38400', '134.5': '134', kerninfo: '-nokerninfo', '-kerninfo': 'nokerninfo',
  ctsflow: 'ccts_oflow', rtsflow: 'crts_iflow', dsrflow: 'cdsr_oflow', dtrflow: 'cdtr_iflow',
  rtsdtr: '-cno_rtsdtr', '-rtsdtr': 'cno_rtsdtr',
};

export function applyStty(fields: Fields, text: string): void {
  if (text.length > MAX_TEXT) {
    throw outOfRange('The length of stty text', `at most ${MAX_TEXT}`, text.length);
  }
  if (/\0[^]\0[^]\0/.test(text))
    throw invalid('The stty text is full of NULs. Is it UTF-16 that was read as UTF-8?');
  for (const phrase of phrases(text, valueKind)) applyPhrase(fields, phrase);
}

function canonical(typed: string): string {
  const lower = typed.toLowerCase().replace(/^[\u2010-\u2015\u2212]/, '-');
  return own(ALIASES, lower) ?? lower;
}

function valueKind(typed: string): ValueKind {
  const word = canonical(typed);
  if (isOneOf(CHAR_NAMES, word)) return 'character';
  return isOneOf(NUMBERS, word) ? 'number' : undefined;
}

function applyPhrase(fields: Fields, { word: typed, value, reported }: Phrase): void {
  const word = canonical(typed);
  const on = !word.startsWith('-');
  const name = on ? word : (own(ALIASES, word.slice(1)) ?? word.slice(1));
  const combination = own(COMBINATIONS, name);

  // It says when to apply the settings, which is for the caller of tcsetattr to choose.
  if (name === 'drain') return;
  if (isOneOf(FLAG_NAMES, name)) writeValue(fields, name, on);
  else if (combination && (on || combination.length > 0)) applyPreset(fields, combination(on));
  else if (!on) throw wrongWord(typed, name);
  else if (looksSaved(name)) applySaved(fields, name);
  else if (/^(\d+|0x[\da-f]+)$/.test(name)) applySpeed(fields, 'speed', name);
  else if (isOneOf(CHAR_NAMES, name)) applyChar(fields, name, argument(name, value), reported);
  else if (isOneOf(SPEEDS, name)) applySpeed(fields, name, argument(name, value), reported);
  else if (name === 'line') checkLine(argument(name, value));
  else if (name === 'min' || name === 'time')
    writeValue(fields, name, number(name, argument(name, value)));
  else applyChoice(fields, typed, name);
}

function argument(name: string, value: string | undefined): string {
  if (value === undefined) throw invalid(`The stty word '${name}' needs a value after it.`);
  return value;
}

function applyChar(fields: Fields, name: CharName, value: string, reported = false): void {
  // Every report from a BSD lists characters that Linux lacks. At their defaults, nobody chose them.
  if (reported && !exists(name) && value.toUpperCase() === MODES.sane()[name]) return;
  writeValue(fields, name, value === '' ? null : value);
}

function applySpeed(fields: Fields, name: ValueName, text: string, reported = false): void {
  const word = canonical(text);
  // Never octal: to stty a speed is a name, not a C number.
  const rate = /^\d+$/.test(word) ? Number(word) : number(name, text);
  // A report tells the rate that a terminal had, however odd.
  if (!reported) refuseCode(name, rate);
  writeValue(fields, name, rate);
}

function checkLine(value: string): void {
  if (parseNumber(value) === 0) return;
  throw unsupported(
    `The line discipline cannot be set; only line 0 is accepted. Received ${show(value)}`,
  );
}

function number(name: string, text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw wrongValue(name, 'a whole number', text);
  return value;
}

function applyChoice(fields: Fields, typed: string, name: string): void {
  const choice = choiceWords().find(({ word }) => word === name);
  if (!choice) throw wrongWord(typed, name);
  writeValue(fields, choice.name, choice.value);
}

function wrongWord(typed: string, name: string): TypeError {
  if (['rows', 'cols', 'columns', 'size'].includes(name)) {
    return invalid(`The stty word ${show(typed)} is about the window size. Use tcsetwinsize().`);
  }
  if (/^(f$|-file\b|<$|<\/)/.test(name)) {
    return invalid(
      `The stty word ${show(typed)} picks a terminal. Leave it out, and pass that terminal's descriptor.`,
    );
  }
  const known = [
    ...FLAG_NAMES,
    ...CHAR_NAMES,
    ...NUMBERS,
    ...Object.keys(COMBINATIONS),
    ...choiceWords().map(({ word }) => word),
  ];
  if (known.includes(name))
    return invalid(`The stty word '${name}' cannot be negated. Received ${show(typed)}`);
  const choices = typed.startsWith('-') ? known.map((word) => `-${word}`) : known;
  return unknownName('stty word', typed, choices);
}
