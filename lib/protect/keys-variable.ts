// Reads TTYSIG_KEYS, by which a user gives `keys` to ttysig/register.
import type { ProtectOptions } from '../index';

type Keys = NonNullable<ProtectOptions['keys']>;

const NAMES: Keys = ['intr', 'quit', 'susp'];
const MAX_LENGTH = 256;
/** Of a wrong word, this many characters are shown. */
const SHOWN = 40;

/** Only printable ASCII is shown as it is, so that the word cannot act on the terminal. */
function quoted(word: string): string {
  const escape = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return `'${word.slice(0, SHOWN).replace(/[^ -~]/gu, escape)}${word.length > SHOWN ? '...' : ''}'`;
}

/** No `keys` stand for the default. `complaint` says what was wrong, if anything was. */
export function readKeysVariable(text: string): { keys?: Keys; complaint?: string } {
  const wrong = (what: string): { complaint: string } => ({
    complaint: `TTYSIG_KEYS ${what}. It takes any of intr, quit and susp, or none. The default keys are used.`,
  });
  if (text.length > MAX_LENGTH) return wrong(`is longer than ${MAX_LENGTH} characters`);
  // Quotes get in through env files, and invisible characters through copying.
  const typed = text
    .normalize('NFKC')
    .split(/[\s,'"\u200b\u2018\u2019\u201c\u201d]+/)
    .filter(Boolean);
  const words = typed.map((word) => word.toLowerCase());
  const unknown = typed.find((word) => ![...NAMES, 'none'].includes(word.toLowerCase()));
  if (unknown !== undefined) return wrong(`has the unknown word ${quoted(unknown)}`);
  const keys = NAMES.filter((name) => words.includes(name));
  if (keys.length > 0 && words.includes('none')) return wrong(`has 'none' beside '${keys[0]}'`);
  return words.length > 0 ? { keys } : {};
}
