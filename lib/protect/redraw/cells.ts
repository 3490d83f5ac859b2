// Reads and sets an emulator's cells directly, which also works in the middle of an escape sequence.
import type { XtermCell, XtermLine, Size, Xterm } from '../../escapes/emulator';

/** A character for private use. It stands in the cells whose content was in output that is lost. */
const UNKNOWN = 0x10fffd;
/** xterm.js keeps a cell's width above its character: WIDTH_SHIFT in its buffer/Constants.ts. */
const ONE_WIDE = 1 << 22;
const SPACE = 0x20;
/** A cell that holds more than this is no character that a terminal would show. */
const LONGEST_CELL = 256;
const MAX_LINKS = 1000;

export const newCell = (terminal: Xterm): XtermCell =>
  terminal.buffer.active.getNullCell() as XtermCell;

/** The emulator has no scrollback, so its lines are the rows of the screen. */
export const lineAt = (terminal: Xterm, y: number): XtermLine => terminal._core.buffer.lines.get(y);

/** Makes the rows from `from` on empty, or unknown. */
export function fill(terminal: Xterm, unknown: boolean, from = 0): void {
  const cell = newCell(terminal);
  cell.content = ONE_WIDE | (unknown ? UNKNOWN : 0);
  for (let y = from; y < terminal.rows; y++) {
    lineAt(terminal, y).fill(cell);
    lineAt(terminal, y).isWrapped = false;
  }
}

function anyCell(terminal: Xterm, y: number, matches: (code: number) => boolean): boolean {
  const line = lineAt(terminal, y);
  for (let x = 0; x < terminal.cols; x++) if (matches(line.getCodePoint(x))) return true;
  return false;
}

const isText = (code: number): boolean => code > SPACE && code !== UNKNOWN;

/** The last of these rows that has text, or the one above them. */
export function lastRowWithText(terminal: Xterm, first = 0, last = terminal.rows - 1): number {
  let y = last;
  while (y >= first && !anyCell(terminal, y, isText)) y--;
  return y;
}

export function isKnown(terminal: Xterm, first = 0, last = terminal.rows - 1): boolean {
  for (let y = first; y <= last; y++)
    if (anyCell(terminal, y, (code) => code === UNKNOWN)) return false;
  return true;
}

export const isBlank = (terminal: Xterm): boolean =>
  lastRowWithText(terminal) < 0 && isKnown(terminal);

export const hasRegion = (terminal: Xterm, screen = terminal._core.buffer): boolean =>
  screen.scrollTop > 0 || screen.scrollBottom < terminal.rows - 1;

/** Changes the size, and cuts lines off rather than wrapping them. */
export function clipTo(terminal: Xterm, { rows, columns }: Size): void {
  const { normal, alt } = terminal._core.buffers;
  for (const { lines } of columns === terminal.cols ? [] : [normal, alt]) {
    for (let y = 0; y < lines.length; y++) {
      lines.get(y).isWrapped = false;
      lines.get(y).resize(columns, normal.getNullCell());
    }
  }
  // A resize ends the scrolling region, but the guard sets it again at `fg`.
  const { scrollTop, scrollBottom } = normal;
  const keepsRegion = hasRegion(terminal, normal) && scrollBottom < rows;
  terminal.resize(columns, rows);
  if (keepsRegion) Object.assign(normal, { scrollTop, scrollBottom });
}

/** Bounds what xterm.js would let grow without end: the links, and the marks on one character. */
export function prune(terminal: Xterm): void {
  const { markers, x, y } = terminal._core.buffer;
  if (markers.length > MAX_LINKS)
    for (const marker of markers.slice(0, -MAX_LINKS / 2)) marker.dispose();
  for (const column of [x - 2, x - 1]) {
    if (column >= 0 && lineAt(terminal, y).getString(column).length > LONGEST_CELL)
      throw new RangeError('A character has too many combining marks.');
  }
}
