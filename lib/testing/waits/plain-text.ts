// Output without its escape sequences, and with `\n` for `\r\n`. This works on bytes, since a regular
// expression takes several times as long.
import { ESC, scanSequence, State } from '../../escapes/tokenizer';

const [LF, CR] = [0x0a, 0x0d];
/** So many returns and sequences may stand between a return and its line feed. */
const MOST_BETWEEN = 8;

/** Whether a line feed follows a return, or may yet follow it. */
function endsLine(bytes: Buffer, start: number): boolean {
  for (let at = start + 1, between = 0; between <= MOST_BETWEEN; between++) {
    if (at === bytes.length || bytes[at] === LF) return true;
    if (bytes[at] === ESC && bytes[at + 1] === 0x5b) {
      const { end, state } = scanSequence(bytes, at);
      if (state !== State.Complete) return false;
      at = end;
    } else if (bytes[at++] !== CR) {
      return false;
    }
  }
  return false;
}

/** Where that which is left out at `at` ends. It is `at` itself for a byte that shows. */
export function endOfHidden(bytes: Buffer, at: number): number {
  if (bytes[at] === ESC) return scanSequence(bytes, at).end;
  return bytes[at] === CR && endsLine(bytes, at) ? at + 1 : at;
}

/** A stretch of output, and its text. */
interface Block {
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
    if (++at - start < size || (bytes[at] ?? 0) >> 6 === 2) continue;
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
