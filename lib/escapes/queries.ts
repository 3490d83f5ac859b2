// The sequences with which a program asks its terminal something. "XTerm Control Sequences" (ctlseqs)
// describes most of them.
import type { SequenceStream } from './tokenizer';

const KINDS = [
  // The device's attributes, its status, the cursor, its parameters and its version.
  /Z|\[[>=]?0?c|\[\??\d[\d;]*n|\[[01]?x|\[>0?q/,
  // A mode, the keyboard's protocols, the window and its graphics.
  /\[\??\d+\$p|\[\?u|\[\?\d+[mg]|\[(?:1[1345689]|2[01])(?:;\d+)*t|\[\?\d+;[14][\d;]*S/,
  // Reports of a DEC terminal's state, and checksums.
  /\[[\d;]*(?:\$[uw]|&u|"v|\*y)/,
  // A colour, the font, the pointer, the clipboard, and what kitty and iTerm2 add.
  /\](?:[45]|1\d|2[12]|5[02]);(?:[^?]*[;=])?\?[^]*|\]99;[^;]*p=\?[^]*|\]1337;Report[^]*/,
  // A setting, a terminfo capability, a resource, and kitty's graphics.
  /P(?:\$q|\+[qQ])[^]*|_G(?:[^;]*,)?a=q[^]*/,
];
const QUERY = new RegExp(`^\x1b(?:${KINDS.map(({ source }) => source).join('|')})$`);

/** Colours and moves are most of all sequences, and are told by their bytes. */
function mayBeQuery(bytes: Buffer, start: number, end: number): boolean {
  const final = bytes[end - 1] as number;
  return final === 0x6d ? bytes[start + 2] === 0x3f : final < 0x41 || final > 0x4d;
}

/** The queries that end in a chunk of output, each with the place of its end there. */
export function queriesIn(stream: SequenceStream, chunk: Buffer): [query: string, end: number][] {
  const found: [string, number][] = [];
  stream.write(chunk, (bytes, start, end, rest) => {
    const text = mayBeQuery(bytes, start, end) ? bytes.toString('utf8', start, end) : '';
    if (QUERY.test(text)) found.push([text, chunk.length - rest]);
  });
  return found;
}
