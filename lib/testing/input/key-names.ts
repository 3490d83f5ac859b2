// The keys of a keyboard, and how people write them.
import { own } from '../../base';

/** As xterm and kitty number them. */
export const SHIFT = 1;
export const ALT = 2;
export const CTRL = 4;
export const SUPER = 8;

// prettier-ignore
export const MODIFIERS: Record<string, number> = {
  shift: SHIFT, alt: ALT, option: ALT, meta: ALT, ctrl: CTRL, control: CTRL, super: SUPER, cmd: SUPER, command: SUPER,
};

/** The keys that stand for a character. */
// prettier-ignore
const CHARACTERS: Record<string, string> = {
  enter: '\r', tab: '\t', escape: '\x1b', backspace: '\x7f', space: ' ',
};
/** The last letter of `CSI …`, or of `SS3 …` when the program has asked for that form. */
// prettier-ignore
export const CURSOR: Record<string, string> = {
  up: 'A', down: 'B', right: 'C', left: 'D', home: 'H', end: 'F',
};
/** The last letter of `SS3 …`. */
export const FUNCTION: Record<string, string> = { f1: 'P', f2: 'Q', f3: 'R', f4: 'S' };
/** The number in `CSI … ~`. */
// prettier-ignore
export const NUMBERED: Record<string, number> = {
  insert: 2, delete: 3, pageup: 5, pagedown: 6, f5: 15, f6: 17, f7: 18, f8: 19, f9: 20, f10: 21, f11: 23, f12: 24,
};
// prettier-ignore
const ALIASES: Record<string, string> = {
  return: 'enter', esc: 'escape', del: 'delete', ins: 'insert', pgup: 'pageup', pgdn: 'pagedown',
};

export const KEY_NAMES: string[] = [CHARACTERS, CURSOR, FUNCTION, NUMBERED].flatMap(Object.keys);

/** The keys of a US keyboard that are no letters, without Shift and with it. */
const PLAIN = "`1234567890-=[]\\;',./";
const SHIFTED = '~!@#$%^&*()_+{}|:"<>?';

export interface KeyCombo {
  /** One character, or a name in lower case. */
  key: string;
  held: number;
}

/** Whether a person would take a text for one character, as an emoji of several code points. */
export function isCharacter(text: string): boolean {
  if (/[\p{Cc}\p{Cs}]/u.test(text)) return false;
  return /^[ -~]*$/.test(text)
    ? text.length === 1
    : [...new Intl.Segmenter().segment(text)].length === 1;
}

/** Splits `'Ctrl + Page Up'` into its modifiers and its key. */
export function parseCombo(text: string): KeyCombo {
  let [rest, held] = [isCharacter(text) ? text : text.trim(), 0];
  for (;;) {
    const [, name = '', after = ''] = /^([a-z]+)\s*[-+]\s*([^]+)$/i.exec(rest) ?? [];
    const modifier = own(MODIFIERS, name.toLowerCase());
    if (modifier === undefined) break;
    [rest, held] = [after, held | modifier];
  }
  // 'Ctrl+C' is not meant with Shift.
  if (isCharacter(rest)) return { key: held & (CTRL | SUPER) ? rest.toLowerCase() : rest, held };
  const word = rest.toLowerCase().replace(/^(?:arrow|(page))[\s_-]?/, '$1');
  return { key: own(ALIASES, word) ?? word, held };
}

/** A key that stands for a character. */
export interface CharKey {
  /** The key's character without Shift. */
  base: string;
  /** Its character with Shift, if that is held. */
  text: string;
  /** With Shift, if the character needs it. */
  held: number;
}

export function charKeyOf({ key, held }: KeyCombo): CharKey | undefined {
  const character = own(CHARACTERS, key) ?? (isCharacter(key) ? key : undefined);
  if (character === undefined) return undefined;
  // Not where the other case is longer, as 'SS' is for 'ß'.
  const ifAsLong = (other: string): string =>
    other.length === character.length ? other : character;
  const base = PLAIN[SHIFTED.indexOf(character)] ?? ifAsLong(character.toLowerCase());
  if (base !== character) return { base, text: character, held: held | SHIFT };
  const shifted = SHIFTED[PLAIN.indexOf(base)] ?? ifAsLong(base.toUpperCase());
  return { base, text: held & SHIFT ? shifted : base, held };
}
