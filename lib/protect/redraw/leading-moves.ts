import { type Token, tokenize } from '../../escapes/tokenizer';

/** What a write does before its first text. */
export interface LeadingMoves {
  /** It moves to other rows of what is on the screen, as a program does that changes what it drew. */
  moves: boolean;
  /** How far it goes above the row on which it began. */
  climb: number;
}

/** So many bytes of a write are looked at. */
const LOOKED_AT = 4096;

/** After one of these, the write no longer depends on where the cursor was. */
const startsAnew = ({ text, name }: Token): boolean =>
  name === undefined ? /[\n -\xff]/.test(text) : /^(\[[Hf]|c)$/.test(name) || text === '\x1b[2J';

/** `undefined` for a write that neither moves to another row nor prints, such as a change of mode. */
export function leadingMovesOf(bytes: Uint8Array): LeadingMoves | undefined {
  const leading = { moves: false, climb: 0 };
  let height = 0;
  for (const token of tokenize(bytes.subarray(0, LOOKED_AT))) {
    if (startsAnew(token)) return leading;
    const { name = '', numbers } = token;
    if (!/^(\[[ABEFu]|M|8)$/.test(name)) continue;
    leading.moves = true;
    if (/[AFM]/.test(name)) height += numbers[0] || 1;
    if (/[BE]/.test(name)) height -= numbers[0] || 1;
    leading.climb = Math.max(leading.climb, height);
  }
  return leading.moves ? leading : undefined;
}

/** Whether a write leaves both the text and the cursor where they are. */
export const onlySwitchesModes = (bytes: Uint8Array): boolean =>
  bytes.length <= LOOKED_AT &&
  [...tokenize(bytes)].every(({ name = '' }) => /^\[\??[hlm]$/.test(name));
