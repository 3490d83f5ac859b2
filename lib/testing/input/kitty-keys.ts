// What a terminal sends for a key under the kitty keyboard protocol.
import { own } from '../../base';
import type { ModeValues } from '../../escapes/mode-tracker';
import type { CharKey, KeyCombo } from './key-names';
import { charKeyOf, CURSOR, FUNCTION, NUMBERED, SHIFT } from './key-names';
import { xtermSequence } from './xterm-keys';

const [DISAMBIGUATE, EVENTS, ALTERNATES, ALL_KEYS, TEXT] = [1, 2, 4, 8, 16];

/** The parts of `CSI key ; modifiers ; text final`. */
interface KittyKey {
  key: string;
  held: number;
  text?: string;
  final: string;
}

function serialize({ key, held, text, final }: KittyKey, released = false): string {
  const modifiers = released ? `${held + 1}:3` : held ? `${held + 1}` : '';
  const fields = [key, modifiers, released ? '' : text].join(';').replace(/;+$/, '');
  return `\x1b[${fields === '1' ? '' : fields}${final}`;
}

function functionalKey({ key, held }: KeyCombo): KittyKey | undefined {
  // `CSI R` is the cursor's report.
  const number = key === 'f3' ? 13 : own(NUMBERED, key);
  if (number) return { key: `${number}`, held, final: '~' };
  const final = own(CURSOR, key) ?? own(FUNCTION, key);
  return final === undefined ? undefined : { key: '1', held, final };
}

const isControl = ({ base }: CharKey): boolean => /^[\r\t\x1b\x7f]$/.test(base);
const typesText = (charKey: CharKey): boolean => !isControl(charKey) && !(charKey.held & ~SHIFT);

function encodeCharKey(charKey: CharKey, flags: number): KittyKey {
  const { base, text, held } = charKey;
  const codes = [...text].map((character) => character.codePointAt(0));
  // Several code points come from no one key.
  const key = codes.length > 1 ? 0 : base.codePointAt(0);
  const shifted = flags & ALTERNATES && text !== base ? `:${codes[0]}` : '';
  const withText = flags & TEXT && typesText(charKey);
  return { key: `${key}${shifted}`, held, text: withText ? codes.join(':') : '', final: 'u' };
}

/** The key's press, and its release if the program has asked for that. The modifiers' own presses are left out. */
export function kittySequence(combo: KeyCombo, modes: ModeValues): string | undefined {
  const flags = modes.kittyFlags;
  const charKey = charKeyOf(combo);
  const report = charKey ? encodeCharKey(charKey, flags) : functionalKey(combo);
  if (!report) return undefined;
  if (charKey && !(flags & ALL_KEYS)) {
    // So that a person can still type `reset` if the flags are left on.
    if (typesText(charKey) || (!charKey.held && charKey.base !== '\x1b')) return charKey.text;
  }
  if (report.key === '0' && !report.text) return charKey?.text;
  const isLegacy =
    !(flags & (DISAMBIGUATE | ALL_KEYS)) &&
    (!(flags & EVENTS) || (charKey && (!isControl(charKey) || !charKey.held)));
  const press = isLegacy ? xtermSequence(combo, { ...modes, otherKeys: 0 }) : undefined;
  return (press ?? serialize(report)) + (flags & EVENTS ? serialize(report, true) : '');
}
