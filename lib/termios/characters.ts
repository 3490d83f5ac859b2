import { integer, outOfRange, wrongType, wrongValue } from '../base';

/**
 * A special character: a byte, one ASCII character, or a notation such as `'^C'`, `'^?'`, `'M-^C'`,
 * `'C-c'`, `'ctrl+c'` or `'0x03'`. `null`, `'undef'`, `'<undef>'` and `'^-'` disable it.
 */
export type Char = number | string | null;

const NOTATIONS = "one character, like '^C', 'ctrl+c', 'M-x' or '0x03', or null to disable it";
const DISABLED = /^(undef|<undef>|\^-)$/i;

/** The byte of a character, or `null` for the notations that disable one. */
export function parseChar(name: string, value: unknown): number | null {
  if (value === null) return null;
  if (typeof value === 'number') return integer(name, value, 0, 0xff);
  if (typeof value !== 'string') throw wrongType(name, NOTATIONS, value);
  if (value.length > 64) throw wrongValue(name, NOTATIONS, value);

  // Untrimmed first, because a space is a character too.
  const text = value.trim();
  const byte = parseKey(value) ?? parseKey(text) ?? parseNumber(text);
  if (byte !== undefined && byte > 0xff) throw outOfRange(name, 'a byte, from 0 to 255', value);
  if (byte !== undefined) return byte;
  if (DISABLED.test(text)) return null;
  if (/^[^\0-\x7f]$/u.test(text)) {
    throw outOfRange(name, 'one byte: ASCII, or a number for a byte past 127', value);
  }
  throw wrongValue(name, NOTATIONS, value);
}

/** Whether a word is one of the notations for a character. */
export function isChar(word: string): boolean {
  return DISABLED.test(word) || (parseKey(word) ?? parseNumber(word) ?? Infinity) <= 0xff;
}

function parseKey(text: string): number | undefined {
  const [, meta, control, key] =
    /^(M-)?(\^|(?:c|ctrl|control)\s*[-+]\s*)?([\0-\x7f])$/i.exec(text) ?? [];
  if (key === undefined) return undefined;
  const byte = control ? controlByte(key) : key.charCodeAt(0);
  return byte !== undefined && meta ? byte | 0x80 : byte;
}

/** The byte that a key sends when Ctrl is held. */
export function controlByte(key: string): number | undefined {
  if (key === '?') return 0x7f;
  return /^[@-_a-z]$/.test(key) ? key.charCodeAt(0) & 0x1f : undefined;
}

/** A whole number as C writes it: decimal, `0x` hexadecimal, or octal with a leading 0. */
export function parseNumber(text: string): number | undefined {
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8);
  return /^(0x[\da-f]+|0|[1-9]\d*)$/i.test(text) ? Number(text) : undefined;
}

/** A byte as stty shows it. */
export function formatByte(byte: number): string {
  if (byte >= 0x80) return `M-${formatByte(byte - 0x80)}`;
  return byte < 0x20 || byte === 0x7f
    ? `^${String.fromCharCode(byte ^ 0x40)}`
    : String.fromCharCode(byte);
}
