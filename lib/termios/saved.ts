// The text of `stty -g`: colon-separated hex on Linux, `gfmt1:name=value:…` on macOS and the BSDs.
import { addon, invalid, show } from '../base';
import { constants } from './constants';
import { SLOT_NAMES, slotOf } from './names';
import { type Fields, FLAG_WORDS, RATES } from './packed';
import { cflagWithSpeeds, SPEED_BITS } from './speeds';

const BSD_FLAGS = ['cflag', 'iflag', 'lflag', 'oflag'] as const;

// Only Linux keeps the speed in c_cflag, which the GNU form relies on.
const usesGnuForm = SPEED_BITS !== 0;

function bsdSlots(): [name: string, slot: number][] {
  return SLOT_NAMES.toSorted().flatMap((name) => {
    const slot = slotOf(name);
    return slot === undefined ? [] : [[name === 'rprnt' ? 'reprint' : name, slot]];
  });
}

export function formatSaved(fields: Fields): string {
  const hex = (value = 0): string => (value >>> 0).toString(16);
  if (usesGnuForm) {
    const flags = { ...fields, c_cflag: cflagWithSpeeds(fields) };
    return [...FLAG_WORDS.map((field) => flags[field]), ...fields.c_cc].map(hex).join(':');
  }
  return [
    'gfmt1',
    ...BSD_FLAGS.map((name) => `${name}=${hex(fields[`c_${name}`])}`),
    ...bsdSlots().map(([name, slot]) => `${name}=${hex(fields.c_cc[slot])}`),
    ...RATES.map((name) => `${name}=${fields[name]}`),
  ].join(':');
}

export function looksSaved(word: string): boolean {
  return /^(gfmt1|[\da-f]+:)/.test(word);
}

/** Applies a saved state, given in lower case. */
export function applySaved(fields: Fields, text: string): void {
  const parts = text.split(':');
  if (text.startsWith('gfmt1') === usesGnuForm) {
    throw invalid(
      `The saved state ${show(text)} is from ${usesGnuForm ? 'macOS or a BSD' : 'Linux'}, where its ` +
        'numbers mean other things. Use toJSON() to carry settings between systems.',
    );
  }
  if (usesGnuForm) applyGnu(fields, parts);
  else applyBsd(fields, parts.slice(1));
}

function parseField(name: string, text: string | undefined, max: number, radix = 16): number {
  if (!text) throw invalid(`The saved state is cut off: it has no value for ${name}.`);
  const value = (radix === 16 ? /^[\da-f]+$/ : /^\d+$/).test(text) ? parseInt(text, radix) : NaN;
  if (value <= max) return value;
  throw invalid(
    `The saved state is damaged: ${name} is ${show(text)}, not a number up to ${max.toString(radix)}.`,
  );
}

function applyGnu(fields: Fields, parts: string[]): void {
  const count = FLAG_WORDS.length + constants.NCCS;
  if (parts.length !== count) {
    const fault = parts.length < count ? 'cut off' : 'too long';
    throw invalid(`The saved state is ${fault}: it has ${parts.length} fields, not ${count}.`);
  }
  for (const field of FLAG_WORDS) fields[field] = parseField(field, parts.shift(), 0xffffffff);
  fields.c_cc.set(parts.map((part, slot) => parseField(`c_cc[${slot}]`, part, 0xff)));
  // The form has no room for an unlisted rate, only a mark that there was one. The speed then stays.
  for (const name of RATES) {
    const speed = addon().decodeSpeed(fields.c_cflag | 0, name === 'ispeed');
    if (speed >= 0) fields[name] = speed;
  }
}

function applyBsd(fields: Fields, parts: string[]): void {
  const values = new Map(parts.map((part) => [part.replace(/=.*/, ''), /=(.*)/.exec(part)?.[1]]));
  const take = (name: string, max: number, radix?: number): number => {
    const value = parseField(name, values.get(name), max, radix);
    values.delete(name);
    return value;
  };
  for (const name of BSD_FLAGS) fields[`c_${name}`] = take(name, 0xffffffff);
  for (const [name, slot] of bsdSlots()) fields.c_cc[slot] = take(name, 0xff);
  for (const name of RATES) fields[name] = take(name, 0xffffffff, 10);
  const [extra] = values.keys();
  if (extra !== undefined)
    throw invalid(`The saved state has a field ${show(extra)}, which this system lacks.`);
}
