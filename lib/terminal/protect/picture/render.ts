// Turns an emulator's rows into output that draws them: text, colours, styles and links, and no more.
import type { Cell, Terminal } from '../../../emulator';
import { lastRowWithText, lineAt, newCell } from './cells';

const PLAIN = '\x1b[0m';
const ERASE_ROW = '\x1b[K';
/** xterm.js's `isUnderline` also says yes to every link, so its flag is read instead. */
const UNDERLINED = 0x10000000;
const SIXTEEN_COLOURS = 0x1000000;

const STYLES: [number, (cell: Cell) => number][] = [
  [1, (cell) => cell.isBold()],
  [2, (cell) => cell.isDim()],
  [3, (cell) => cell.isItalic()],
  [4, (cell) => cell.fg & UNDERLINED],
  [5, (cell) => cell.isBlink()],
  [7, (cell) => cell.isInverse()],
  [8, (cell) => cell.isInvisible()],
  [9, (cell) => cell.isStrikethrough()],
  [53, (cell) => cell.isOverline()],
];

/** `base` is 30 for the foreground, and 40 for the background. */
function colour(base: number, mode: number, value: number, isRgb: boolean): string {
  if (mode === 0) return '';
  if (isRgb) return `;${base + 8};2;${value >> 16};${(value >> 8) & 255};${value & 255}`;
  if (mode !== SIXTEEN_COLOURS) return `;${base + 8};5;${value}`;
  return `;${value < 8 ? base + value : base + 60 + value - 8}`;
}

function styleOf(cell: Cell): string {
  const styles = STYLES.map(([code, isOn]) => (isOn(cell) ? `;${code}` : '')).join('');
  const foreground = colour(30, cell.getFgColorMode(), cell.getFgColor(), cell.isFgRGB());
  const background = colour(40, cell.getBgColorMode(), cell.getBgColor(), cell.isBgRGB());
  return `\x1b[0${styles}${foreground}${background}m`;
}

function linkTo(terminal: Terminal, id: number): string {
  const uri = id ? terminal._core._oscLinkService.getLinkData(id)?.uri : '';
  return `\x1b]8;;${uri ?? ''}\x1b\\`;
}

/** `whole` keeps the blanks at its end, so that the next character wraps. */
function rowText(terminal: Terminal, y: number, whole: boolean): string {
  const [line, cell] = [lineAt(terminal, y), newCell(terminal)];
  let [text, blanks, fg, bg, link] = ['', '', 0, 0, 0];
  for (let x = 0; x < terminal.cols; x += cell.getWidth() || 1) {
    line.loadCell(x, cell);
    // A narrower window has cut this wide character in two.
    if (x + cell.getWidth() > terminal.cols) break;
    const cellLink = cell.hasExtendedAttrs() ? cell.extended.urlId : 0;
    let change = cell.fg === fg && cell.bg === bg ? '' : styleOf(cell);
    if (cellLink !== link) change += linkTo(terminal, cellLink);
    [fg, bg, link] = [cell.fg, cell.bg, cellLink];
    const character = cell.getChars() || ' ';
    if (change || character !== ' ' || fg || bg) {
      text += blanks + change + character;
      blanks = '';
    } else {
      blanks += ' ';
    }
  }
  return text + (whole ? blanks : '') + (link ? linkTo(terminal, 0) : '') + (fg || bg ? PLAIN : '');
}

const column = (terminal: Terminal, x: number): number => Math.min(x, terminal.cols - 1) + 1;

/** Draws every row in its place. It is empty for a screen that is as new. */
export function renderScreen(terminal: Terminal, savesCursor: boolean): string {
  const { x, y, savedX, savedY } = terminal._core.buffer;
  const moveTo = (row: number, at: number): string => `\x1b[${row + 1};${column(terminal, at)}H`;
  const texts = Array.from({ length: terminal.rows }, (_, row) => rowText(terminal, row, false));
  if (x === 0 && y === 0 && !texts.some(Boolean)) return '';
  const rows = texts.map((text, row) => moveTo(row, 0) + ERASE_ROW + text);
  const saving = savesCursor ? `${moveTo(savedY, savedX)}\x1b7` : '';
  return PLAIN + rows.join('') + saving + moveTo(y, x);
}

/** Draws the rows from `first` to `last`, from the start of the row that the real cursor is on. */
export function renderRows(
  terminal: Terminal,
  first: number,
  last: number,
  savesCursor: boolean,
): string {
  const { x, y, savedX, savedY } = terminal._core.buffer;
  let output = `${PLAIN}\r${ERASE_ROW}`;
  for (let row = first; row <= last; row++) {
    const wraps =
      row < last &&
      lineAt(terminal, row + 1).isWrapped &&
      lastRowWithText(terminal, row + 1, row + 1) > row;
    output += rowText(terminal, row, wraps) + (row === last || wraps ? '' : `\r\n${ERASE_ROW}`);
  }
  let at = last;
  const moveTo = (row: number, to: number): string => {
    const down = row - at;
    at = row;
    return `${down ? `\x1b[${Math.abs(down)}${down > 0 ? 'B' : 'A'}` : ''}\x1b[${column(terminal, to)}G`;
  };
  if (savesCursor && savedY >= first && savedY <= last) output += `${moveTo(savedY, savedX)}\x1b7`;
  return output + moveTo(y, x);
}
