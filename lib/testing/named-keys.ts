// The keys of a keyboard, and what xterm sends for them.
import { own } from '../base';

const SHIFT = 1;
const ALT = 2;
const CTRL = 4;
const MODIFIERS: Record<string, number> = {
  shift: SHIFT,
  alt: ALT,
  option: ALT,
  meta: ALT,
  ctrl: CTRL,
  control: CTRL,
};

const BYTES: Record<string, string> = {
  enter: '\r',
  tab: '\t',
  escape: '\x1b',
  backspace: '\x7f',
  space: ' ',
};
/** The last letter of `CSI …`, or of `SS3 …` when the program has asked for that form. */
const CURSOR: Record<string, string> = {
  up: 'A',
  down: 'B',
  right: 'C',
  left: 'D',
  home: 'H',
  end: 'F',
};
/** The last letter of `SS3 …`. */
const FUNCTION: Record<string, string> = { f1: 'P', f2: 'Q', f3: 'R', f4: 'S' };
/** The number in `CSI … ~`. */
// prettier-ignore
const NUMBERED: Record<string, number> = {
  insert: 2, delete: 3, pageup: 5, pagedown: 6, f5: 15, f6: 17, f7: 18, f8: 19, f9: 20, f10: 21, f11: 23, f12: 24,
};
// prettier-ignore
const ALIASES: Record<string, string> = {
  return: 'enter', esc: 'escape', del: 'delete', ins: 'insert', pgup: 'pageup', pgdn: 'pagedown',
};

export const KEY_NAMES: string[] = [BYTES, CURSOR, FUNCTION, NUMBERED].flatMap(Object.keys);

export interface Chord {
  /** One character, or a name in lower case. */
  key: string;
  held: number;
}

/** Splits `'Ctrl + Page Up'` into its modifiers and its key. */
export function parseChord(text: string): Chord {
  let [rest, held] = [text.trim(), 0];
  for (;;) {
    const [, name = '', after = ''] = /^([a-z]+)\s*[-+]\s*([^]+)$/i.exec(rest) ?? [];
    const modifier = own(MODIFIERS, name.toLowerCase());
    if (modifier === undefined) break;
    [rest, held] = [after, held | modifier];
  }
  if (rest.length === 1) return { key: rest, held };
  const word = rest.toLowerCase().replace(/^(?:arrow|(page))[\s_-]?/, '$1');
  return { key: own(ALIASES, word) ?? word, held };
}

export const dependsOnMode = ({ key, held }: Chord): boolean =>
  held === 0 && Object.hasOwn(CURSOR, key);

function withControl(character: string): string | undefined {
  if (/^[@-_a-z ]$/.test(character)) return String.fromCharCode(character.charCodeAt(0) & 0x1f);
  return own(
    { '?': '\x7f', '/': '\x1f', '\x7f': '\b', '\r': '\r', '\t': '\t', '\x1b': '\x1b' },
    character,
  );
}

/** What xterm sends for a chord, or `undefined` if there is no such key. */
export function sequenceOf({ key, held }: Chord, applicationCursor: boolean): string | undefined {
  const letter = own(CURSOR, key) ?? own(FUNCTION, key);
  if (letter && held) return `\x1b[1;${held + 1}${letter}`;
  if (letter) return `\x1b${applicationCursor || key in FUNCTION ? 'O' : '['}${letter}`;
  const number = own(NUMBERED, key);
  if (number) return `\x1b[${number}${held ? `;${held + 1}` : ''}~`;

  let sent: string | undefined = own(BYTES, key) ?? (/^[ -~]$/.test(key) ? key : undefined);
  if (sent && held & CTRL) sent = withControl(sent);
  if (sent && held & SHIFT) sent = key === 'tab' ? '\x1b[Z' : sent.toUpperCase();
  return sent && held & ALT ? `\x1b${sent}` : sent;
}
