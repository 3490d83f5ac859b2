import { byteOfReport } from './reports';

// An old mouse report, whose three bytes follow its final; any other CSI; a reply in a string; and
// a cursor or function key in its SS3 form.
const SEQUENCES =
  /\x1b(?:\[M[^]{3}|\[[0-?]*[ -/]*[@-~]|[\]P_][^\x07\x1b]*(?:\x07|\x1b\\)|O[A-DFHP-S])/g;

/**
 * A line without what the terminal added to it: the marks of a paste, reports, replies and cursor
 * keys. A key that it reported in the kitty or the xterm protocol counts as its byte. Both texts are
 * Latin-1.
 *
 * @param onControl Gets each such byte that is no text.
 */
export function typedText(line: string, onControl: (byte: number) => void): string {
  let [text, at] = ['', 0];
  for (const { 0: sequence, index } of line.matchAll(SEQUENCES)) {
    text += line.slice(at, index);
    at = index + sequence.length;
    const byte = byteOfReport(sequence);
    if (byte === undefined) continue;
    if (byte >= 0x20 && byte < 0x7f) text += String.fromCharCode(byte);
    else onControl(byte);
  }
  return text + line.slice(at);
}
