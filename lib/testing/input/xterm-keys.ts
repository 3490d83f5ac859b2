// What xterm sends for a key.
import { own } from '../../base';
import type { ModeValues } from '../../escapes/mode-tracker';
import type { CharKey, KeyCombo } from './key-names';
import { ALT, charKeyOf, CTRL, CURSOR, FUNCTION, NUMBERED, SHIFT, SUPER } from './key-names';

// prettier-ignore
const CONTROLS: Record<string, string> = {
  2: '\0', 3: '\x1b', 4: '\x1c', 5: '\x1d', 6: '\x1e', 7: '\x1f', 8: '\x7f', '?': '\x7f', '/': '\x1f',
  '\x7f': '\b', '\r': '\r', '\t': '\t', '\x1b': '\x1b',
};

const withControl = (text: string): string | undefined =>
  /^[@-~ ]$/.test(text) ? String.fromCharCode(text.charCodeAt(0) & 0x1f) : own(CONTROLS, text);

/** Whether modifyOtherKeys reports it. Level 1 leaves the keys that have a well-known byte alone. */
function isReported({ text, held }: CharKey, level: number): boolean {
  const isBackTab = text === '\t' && held & SHIFT;
  if (level === 1) {
    if (text === '\r' && held & SHIFT) return true;
    if (!(held & CTRL) || isBackTab) return false;
    return (
      text === '?' || withControl(text) === undefined || (/[\r\t]/.test(text) && !(held & ALT))
    );
  }
  if (held === SHIFT) return !isBackTab && /^[\r\x1b @-\x7f]$/.test(text);
  return held !== 0 && !(held === CTRL && text === '\x7f');
}

function encodeCharKey(charKey: CharKey, otherKeys: number): string | undefined {
  const { text, held } = charKey;
  if (otherKeys > 0 && isReported(charKey, otherKeys)) {
    const code = text === '\x7f' && held & CTRL ? 8 : text.codePointAt(0);
    return `\x1b[27;${held + 1};${code}~`;
  }
  const sent = text === '\t' && held & SHIFT ? '\x1b[Z' : held & CTRL ? withControl(text) : text;
  return sent && held & ALT ? `\x1b${sent}` : sent;
}

/** `undefined` if xterm has no way to tell the key from another. */
export function xtermSequence(combo: KeyCombo, modes: ModeValues): string | undefined {
  const { key, held } = combo;
  if (held & SUPER) return undefined;
  const letter = own(CURSOR, key) ?? own(FUNCTION, key);
  if (letter && held) return `\x1b[1;${held + 1}${letter}`;
  if (letter) return `\x1b${modes.applicationCursor || key in FUNCTION ? 'O' : '['}${letter}`;
  const number = own(NUMBERED, key);
  if (number) return `\x1b[${number}${held ? `;${held + 1}` : ''}~`;
  const charKey = charKeyOf(combo);
  return charKey && encodeCharKey(charKey, modes.otherKeys);
}
