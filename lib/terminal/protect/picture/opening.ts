/** What a write does before its first text. */
export interface Opening {
  /** It moves to other rows of what is on the screen, as a program does that changes its picture. */
  moves: boolean;
  /** How far it goes above the row on which it began. */
  climb: number;
}

/** So many bytes of a write are looked at. */
const LOOKED_AT = 4096;
const TOKENS =
  /\x1b\[(?<count>\d*)(?<move>[ABEFu])|\x1b(?<escape>[M8])|(?<anew>\x1b\[[\d;]*[Hf]|\x1b\[2J|\x1bc|[\n -\xff])|\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P^_X][^\x07\x1b]*|[ -/]*[0-~])/g;

/** `undefined` for a write that neither moves to another row nor prints, such as a change of mode. */
export function openingOf(bytes: Uint8Array): Opening | undefined {
  const text = Buffer.from(bytes.subarray(0, LOOKED_AT)).toString('latin1');
  const opening = { moves: false, climb: 0 };
  let height = 0;
  for (const { groups: { count, escape, move = escape, anew } = {} } of text.matchAll(TOKENS)) {
    if (anew) return opening;
    if (!move) continue;
    opening.moves = true;
    if ('AFM'.includes(move)) height += Number(count) || 1;
    if ('BE'.includes(move)) height -= Number(count) || 1;
    opening.climb = Math.max(opening.climb, height);
  }
  return opening.moves ? opening : undefined;
}

/** Whether a write leaves both the text and the cursor where they are. */
export const onlySwitchesModes = (bytes: Uint8Array): boolean =>
  bytes.length <= LOOKED_AT &&
  /^(?:\x1b\[\??[\d;:]*[hlm])*$/.test(Buffer.from(bytes).toString('latin1'));
