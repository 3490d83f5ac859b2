// What a terminal sends for a key under the kitty keyboard protocol.
import { own } from '../../base';
import type { ModeValues } from '../../escapes/mode-tracker';
import { type Chord, CURSOR, FUNCTION, NUMBERED, SHIFT, type Stroke, strokeOf } from './chords';
import { xtermSequence } from './xterm-keys';

const [DISAMBIGUATE, EVENTS, ALTERNATES, ALL_KEYS, TEXT] = [1, 2, 4, 8, 16];

/** The parts of `CSI key ; modifiers ; text final`. */
interface Report {
  key: string;
  held: number;
  text?: string;
  final: string;
}

function serialize({ key, held, text, final }: Report, released = false): string {
  const modifiers = released ? `${held + 1}:3` : held ? `${held + 1}` : '';
  const fields = [key, modifiers, released ? '' : text].join(';').replace(/;+$/, '');
  return `\x1b[${fields === '1' ? '' : fields}${final}`;
}

function functionalKey({ key, held }: Chord): Report | undefined {
  // `CSI R` is the cursor's report.
  const number = key === 'f3' ? 13 : own(NUMBERED, key);
  if (number) return { key: `${number}`, held, final: '~' };
  const final = own(CURSOR, key) ?? own(FUNCTION, key);
  return final === undefined ? undefined : { key: '1', held, final };
}

const isControl = ({ base }: Stroke): boolean => /^[\r\t\x1b\x7f]$/.test(base);
const typesText = (stroke: Stroke): boolean => !isControl(stroke) && !(stroke.held & ~SHIFT);

function characterKey(stroke: Stroke, flags: number): Report {
  const { base, text, held } = stroke;
  const codes = [...text].map((character) => character.codePointAt(0));
  // Several code points come from no one key.
  const key = codes.length > 1 ? 0 : base.codePointAt(0);
  const shifted = flags & ALTERNATES && text !== base ? `:${codes[0]}` : '';
  const withText = flags & TEXT && typesText(stroke);
  return { key: `${key}${shifted}`, held, text: withText ? codes.join(':') : '', final: 'u' };
}

/** The key's press, and its release if the program has asked for that. */
export function kittySequence(chord: Chord, modes: ModeValues): string | undefined {
  const flags = modes.kittyFlags;
  const stroke = strokeOf(chord);
  const report = stroke ? characterKey(stroke, flags) : functionalKey(chord);
  if (!report) return undefined;
  if (stroke && !(flags & ALL_KEYS)) {
    // So that a person can still type `reset` if the flags are left on.
    if (typesText(stroke) || (!stroke.held && stroke.base !== '\x1b')) return stroke.text;
  }
  if (report.key === '0' && !report.text) return stroke?.text;
  const isLegacy =
    !(flags & (DISAMBIGUATE | ALL_KEYS)) &&
    (!(flags & EVENTS) || (stroke && (!isControl(stroke) || !stroke.held)));
  const press = isLegacy ? xtermSequence(chord, { ...modes, otherKeys: 0 }) : undefined;
  return (press ?? serialize(report)) + (flags & EVENTS ? serialize(report, true) : '');
}
