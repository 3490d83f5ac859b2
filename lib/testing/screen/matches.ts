// Where a pattern matches on a screen.
import { countLeading } from '../sorted';
import type { Pattern } from '../types';
import type { Glyph, Grid } from './grid';
import type { ScreenSnapshot } from './screen';

interface Match {
  row: number;
  text: string;
  /** Where it begins. That may be at a row's end, and so not among `glyphs`. */
  first: Glyph;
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

/** `starts` has the place of each row in the reading's text. */
function locate(
  grid: Grid,
  reading: Reading,
  starts: number[],
  index: number,
  text: string,
): Match {
  const end = index + text.length;
  const row = countLeading(starts, (start) => start <= index) - 1;
  const before = (y: number, limit: number): number =>
    countLeading(grid.glyphs(y), ({ offset }) => (starts[y] as number) + offset < limit);
  const column = before(row, index + 1) - 1;
  const first = grid.glyphs(row)[column] as Glyph;
  const isPast = (starts[row] as number) + first.offset + first.text.length <= index;
  const glyphs: Glyph[] = [];
  for (let y = row; (starts[y] ?? end) < end; y++) {
    const piece = reading[y] as string;
    const rowEnd = (starts[y] as number) + piece.length - Number(piece.endsWith('\n'));
    const to = before(y, Math.min(end, rowEnd));
    for (let at = y === row ? column + Number(isPast) : 0; at < to; at++)
      glyphs.push(grid.glyphs(y)[at] as Glyph);
  }
  return { row, text, first, glyphs };
}

/** From the top. A place can come more than once. */
export function* matchesIn(snapshot: ScreenSnapshot, pattern: Pattern): Generator<Match> {
  const searched = new Set<string>();
  for (const reading of readingsOf(snapshot, pattern)) {
    const whole = reading.join('');
    if (searched.has(whole)) continue;
    searched.add(whole);
    let size = 0;
    const starts = reading.map(({ length }) => (size += length) - length);
    for (const [index, text] of occurrences(pattern, whole))
      yield locate(snapshot.grid, reading, starts, index, text);
  }
}
