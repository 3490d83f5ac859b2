import { tokenAt } from '../escapes/tokenizer';
import { byteOfReport } from './key-reports';

/** What the terminal has sent at this place, rather than the user typed. It is empty if that is nothing. */
function reportAt(line: Buffer, at: number): string {
  const { text, name = '' } = tokenAt(line, at);
  const longer = (more: number): string => line.toString('latin1', at, at + text.length + more);
  // An old mouse report has three bytes after its final, and a cursor or function key in its SS3 form one.
  if (text === '\x1b[M' && at + 6 <= line.length) return longer(3);
  if (name === 'O') return /[A-DFHP-S]$/.test(longer(1)) ? longer(1) : '';
  return /^[[\]P_]/.test(name) ? text : '';
}

/**
 * A line without what the terminal added to it: the marks of a paste, reports, replies and cursor
 * keys. A key that it reported in the kitty or the xterm protocol counts as its byte. Both texts are
 * Latin-1.
 *
 * @param onControl Gets each such byte that is no text.
 */
export function typedText(line: string, onControl: (byte: number) => void): string {
  const bytes = Buffer.from(line, 'latin1');
  let text = '';
  for (let at = 0; at < line.length;) {
    const report = line[at] === '\x1b' ? reportAt(bytes, at) : '';
    const byte = byteOfReport(report);
    if (!report) text += line.charAt(at);
    else if (byte !== undefined && byte >= 0x20 && byte < 0x7f) text += String.fromCharCode(byte);
    else if (byte !== undefined) onControl(byte);
    at += report.length || 1;
  }
  return text;
}
