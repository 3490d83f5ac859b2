// Where a pattern matches on a screen.
import type { Pattern, ScreenMatch } from '../types';
import type { Glyph } from './grid';
import type { ScreenSnapshot } from './screen';

interface Match extends ScreenMatch {
  glyphs: Glyph[];
}

/** The screen as one text, in pieces: each row with what ends it. */
type Reading = string[];

/** The ways in which a person may read the screen. A pattern that matches any of them is there. */
function readingsOf({ grid, cursor }: ScreenSnapshot, pattern: Pattern): Reading[] {
  const lines = grid.rows.map((text) => text.trimEnd());
  const last = lines.length - 1;
  // A prompt's last space is on the screen, although `lines` leaves it out.
  const typed = lines.with(cursor.row, lines[cursor.row]?.padEnd(cursor.column) ?? '');
  const written = lines.map((_, row) => grid.written(row));
  // A string may end in a space for an empty cell. In a RegExp, `.` would match that too.
  const spaced = typeof pattern === 'string' ? [lines.map((line) => `${line} `)] : [];
  const byRows = [lines, typed, written, ...spaced].map((rows) =>
    rows.map((text, row) => (row < last ? `${text}\n` : text)),
  );
  if (!lines.some((_, row) => grid.wraps(row))) return byRows;
  const joined = byRows.map((rows) =>
    rows.map((text, row) => (grid.wraps(row) ? (written[row] as string) : text)),
  );
  return [...joined, ...byRows];
}

/** Each match's start and text. */
function* occurrences(pattern: Pattern, text: string): Generator<[number, string]> {
  if (typeof pattern !== 'string') {
    for (const match of text.matchAll(new RegExp(pattern, `${pattern.flags}g`)))
      yield [match.index, match[0]];
    return;
  }
  for (let at = 0; at <= text.length && (at = text.indexOf(pattern, at)) >= 0; at++)
    yield [at, pattern];
}

function locate({ grid }: ScreenSnapshot, reading: Reading, index: number, text: string): Match {
  let [row, start] = [0, 0];
  while (row < reading.length - 1 && start + (reading[row] ?? '').length <= index)
    start += (reading[row++] ?? '').length;
  // The match may begin at a row's end, and so have no character in it.
  let first: Glyph | undefined;
  const glyphs: Glyph[] = [];
  for (let y = row; y < reading.length && (y === row || start < index + text.length); y++) {
    const piece = reading[y] ?? '';
    const end = Math.min(index + text.length, start + piece.length - Number(piece.endsWith('\n')));
    let at = start;
    for (const glyph of grid.glyphs(y)) {
      if (y === row && at <= index) first = glyph;
      if (at < end && at + glyph.text.length > index) glyphs.push(glyph);
      at += glyph.text.length;
    }
    start += piece.length;
  }
  const { column, style } = first as Glyph;
  return { row, column, text, style, glyphs };
}

/** From the top. A place can come more than once. */
export function* matchesIn(snapshot: ScreenSnapshot, pattern: Pattern): Generator<Match> {
  for (const reading of readingsOf(snapshot, pattern))
    for (const [index, text] of occurrences(pattern, reading.join('')))
      yield locate(snapshot, reading, index, text);
}
