// Output without its escape sequences, and with `\n` for `\r\n`. This works on bytes, since a regular
// expression takes several times as long.

const [BEL, LF, CR, ESC, BRACKET, BACKSLASH] = [0x07, 0x0a, 0x0d, 0x1b, 0x5b, 0x5c];
/** After ESC, these begin a string: `]`, `P`, `^`, `_` and `X`. */
const STRINGS = [0x5d, 0x50, 0x5e, 0x5f, 0x58];
/** So many returns and sequences may stand between a return and its line feed. */
const MOST_BETWEEN = 8;

const isBetween = (bytes: Buffer, at: number, low: number, high: number): boolean =>
  at < bytes.length && (bytes[at] as number) >= low && (bytes[at] as number) <= high;

function skip(bytes: Buffer, from: number, low: number, high: number): number {
  let at = from;
  while (isBetween(bytes, at, low, high)) at++;
  return at;
}

/** Where the escape sequence ends that starts at `start`. It may be cut off. */
function endOfSequence(bytes: Buffer, start: number): number {
  const kind = bytes[start + 1] ?? 0;
  if (kind === BRACKET) {
    const at = skip(bytes, skip(bytes, start + 2, 0x30, 0x3f), 0x20, 0x2f);
    return isBetween(bytes, at, 0x40, 0x7e) ? at + 1 : at;
  }
  if (!STRINGS.includes(kind)) {
    const at = skip(bytes, start + 1, 0x20, 0x2f);
    return isBetween(bytes, at, 0x30, 0x7e) ? at + 1 : at;
  }
  let at = start + 2;
  while (at < bytes.length && bytes[at] !== BEL && bytes[at] !== ESC) at++;
  return bytes[at] === BEL ? at + 1 : bytes[at + 1] === BACKSLASH ? at + 2 : at;
}

/** Whether a line feed follows a return, or may yet follow it. */
function endsLine(bytes: Buffer, start: number): boolean {
  for (let at = start + 1, between = 0; between <= MOST_BETWEEN; between++) {
    if (at === bytes.length || bytes[at] === LF) return true;
    if (bytes[at] === ESC && bytes[at + 1] === BRACKET) {
      at = skip(bytes, at + 2, 0x30, 0x3f);
      if (!isBetween(bytes, at, 0x40, 0x7e)) return false;
    } else if (bytes[at] !== CR) {
      return false;
    }
    at++;
  }
  return false;
}

/** Where that which is left out at `at` ends. It is `at` itself for a byte that shows. */
export function endOfHidden(bytes: Buffer, at: number): number {
  if (bytes[at] === ESC) return endOfSequence(bytes, at);
  return bytes[at] === CR && endsLine(bytes, at) ? at + 1 : at;
}

/** A stretch of output, and its text. */
export interface Block {
  size: number;
  text: string;
}

/**
 * Cuts output into blocks of about `size` bytes. Each but the last ends in a character that shows, so that no later
 * output can change its text.
 */
export function plainBlocks(bytes: Buffer, size: number): Block[] {
  const blocks: Block[] = [];
  const shown = Buffer.allocUnsafe(Math.min(bytes.length, 2 * size));
  let [start, count, text] = [0, 0, ''];
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at] as number;
    const end = byte > ESC ? at : endOfHidden(bytes, at);
    if (end > at) {
      at = end;
      continue;
    }
    shown[count++] = byte;
    if (++at - start < size || isBetween(bytes, at, 0x80, 0xbf)) continue;
    text += shown.toString('utf8', 0, count);
    count = 0;
    if (byte === CR) continue;
    blocks.push({ size: at - start, text });
    [start, text] = [at, ''];
  }
  return [...blocks, { size: bytes.length - start, text: text + shown.toString('utf8', 0, count) }];
}

export const plainText = (output: string): string =>
  plainBlocks(Buffer.from(output), Infinity)[0]?.text ?? '';
