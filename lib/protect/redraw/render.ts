// The output that repeats what the program drew, also in a window of another width.
import type { Xterm } from '../../escapes/emulator';
import { lineAt } from './cells';
import { type StyledChar, charsAt, PLAIN, printed, trimmed } from './styled-chars';
import type { LeadingMoves } from './leading-moves';

export interface Drawing {
  output: string;
  /** How many of its rows are above the cursor. */
  above: number;
}

/**
 * Lines that are too long for the window can wrap, or be cut off. Wrapping loses no text. But most
 * programs erase what they drew by the number of rows that they wrote, and would leave the extra ones.
 */
export interface Redraw {
  wrapped: Drawing;
  clipped: Drawing;
}

interface Place {
  x: number;
  y: number;
}

interface Row {
  chars: StyledChar[];
  /** It continues the row above. */
  continues: boolean;
}

const ERASE_ROW = '\x1b[K';

export function fixedRedraw(output = ''): Redraw {
  const drawing = { output, above: 0 };
  return { wrapped: drawing, clipped: drawing };
}

/** The form that suits the program's next write. How far up it goes shows which form it expects. */
export function formFor({ wrapped, clipped }: Redraw, next: LeadingMoves | undefined): Drawing {
  if (!next?.moves || next.climb > clipped.above) return wrapped;
  return next.climb === wrapped.above && wrapped.above < clipped.above ? wrapped : clipped;
}

/** The output that puts a drawing in the place of one that has just been drawn. */
export const replacing = (old: Drawing, drawing: Drawing): string =>
  `${PLAIN}${old.above > 0 ? `\x1b[${old.above}A` : ''}\r\x1b[J${drawing.output}`;

/** After a full row, the next character wraps. No move leads to that state, so the last one is printed again. */
function pendingWrap(terminal: Xterm): string {
  const { x, y } = terminal._core.buffer;
  const last = x >= terminal.cols && charsAt(terminal, y).at(-1);
  return last ? `\x1b[${terminal.cols - last.width + 1}G${printed([last])}` : '';
}

/** Draws every row in its place. It is empty for a screen that is as new. */
export function renderScreen(terminal: Xterm, savesCursor: boolean): string {
  const { x, y, savedX, savedY } = terminal._core.buffer;
  const moveTo = (row: number, at: number): string => `\x1b[${row + 1};${at + 1}H`;
  const texts = Array.from({ length: terminal.rows }, (_, row) =>
    printed(trimmed(rowsOf(charsAt(terminal, row), terminal.cols)[0] ?? [])),
  );
  if (x === 0 && y === 0 && !texts.some(Boolean)) return '';
  const rows = texts.map((text, row) => moveTo(row, 0) + ERASE_ROW + text);
  const saving = savesCursor ? `${moveTo(savedY, savedX)}\x1b7` : '';
  return PLAIN + rows.join('') + saving + moveTo(y, x) + pendingWrap(terminal);
}

/** Draws the rows from `first` to `last`, from the start of the row that the real cursor is on. */
export function renderRows(
  terminal: Xterm,
  [first, last]: [number, number],
  columns: number,
  savesCursor: boolean,
): Redraw {
  const { x, y, savedX, savedY } = terminal._core.buffer;
  const rows = Array.from({ length: last - first + 1 }, (_, at) => ({
    chars: charsAt(terminal, first + at),
    continues: at > 0 && lineAt(terminal, first + at).isWrapped,
  }));
  // The places that the cursor visits after the text. It stays at the last.
  const saved =
    savesCursor && savedY >= first && savedY <= last ? [{ x: savedX, y: savedY - first }] : [];
  const places = [...saved, { x: Math.min(x, terminal.cols - 1), y: y - first }];
  if (columns === terminal.cols) {
    const drawing = draw(rows, places);
    drawing.output += pendingWrap(terminal);
    return { wrapped: drawing, clipped: drawing };
  }
  const cut = rows.map(({ chars }) => ({
    chars: rowsOf(chars, columns)[0] ?? [],
    continues: false,
  }));
  return {
    wrapped: draw(...rewrap(rows, places, terminal.cols, columns)),
    clipped: draw(cut, places),
  };
}

/** Breaks a line where a terminal of this width would. */
function rowsOf(line: StyledChar[], columns: number): StyledChar[][] {
  let [row, used]: [StyledChar[], number] = [[], 0];
  const rows = [row];
  for (const char of line) {
    if ((used += char.width) > columns) {
      rows.push((row = []));
      used = char.width;
    }
    row.push(char);
  }
  return rows;
}

function rewrap(rows: Row[], places: Place[], from: number, to: number): [Row[], Place[]] {
  const result: Row[] = [];
  const moved = [...places];
  for (let start = 0, end; start < rows.length; start = end) {
    for (end = start + 1; rows[end]?.continues;) end++;
    const parts = rowsOf(trimmed(rows.slice(start, end).flatMap(({ chars }) => chars)), to);
    for (const [index, { x, y }] of places.entries()) {
      const offset = (y - start) * from + x;
      const part = Math.min(Math.floor(offset / to), parts.length - 1);
      if (y >= start && y < end) moved[index] = { x: offset - part * to, y: result.length + part };
    }
    result.push(...parts.map((chars, part) => ({ chars, continues: part > 0 })));
  }
  return [result, moved];
}

function draw(rows: Row[], places: Place[]): Drawing {
  const lines = rows.map(({ chars }, at) => {
    const next = rows[at + 1];
    // The terminal wraps by itself, and then knows that the two rows are one line.
    if (next?.continues && trimmed(next.chars).length > 0) return printed(chars);
    return printed(trimmed(chars)) + (next ? `\r\n${ERASE_ROW}` : '');
  });
  let row = rows.length - 1;
  const moves = places.map(({ x, y }) => {
    const vertical = y === row ? '' : `\x1b[${Math.abs(y - row)}${y > row ? 'B' : 'A'}`;
    row = y;
    return `${vertical}\x1b[${x + 1}G`;
  });
  return { output: `${PLAIN}\r${ERASE_ROW}${lines.join('')}${moves.join('\x1b7')}`, above: row };
}
