// An emulator's cells as output: text, colours, styles and links, and no more.
import type { XtermCell, Xterm } from '../../escapes/emulator';
import { lineAt, newCell } from './cells';

/** One character, in one or two cells. */
export interface StyledChar {
  text: string;
  width: number;
  /** The sequence that gives it its colours and styles. */
  style: string;
  link: string;
}

export const PLAIN = '\x1b[0m';
/** xterm.js's `isUnderline` also says yes to every link, so its flag is read: buffer/Constants.ts. */
const UNDERLINED = 0x10000000;
const SIXTEEN_COLOURS = 0x1000000;

const STYLES: [number, (cell: XtermCell) => number][] = [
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

function styleOf(cell: XtermCell): string {
  const styles = STYLES.map(([code, isOn]) => (isOn(cell) ? `;${code}` : '')).join('');
  const foreground = colour(30, cell.getFgColorMode(), cell.getFgColor(), cell.isFgRGB());
  const background = colour(40, cell.getBgColorMode(), cell.getBgColor(), cell.isBgRGB());
  return `\x1b[0${styles}${foreground}${background}m`;
}

export function charsAt(terminal: Xterm, y: number): StyledChar[] {
  const [line, cell] = [lineAt(terminal, y), newCell(terminal)];
  const chars: StyledChar[] = [];
  let [fg, bg, style] = [0, 0, PLAIN];
  for (let x = 0, width; x < terminal.cols; x += width) {
    line.loadCell(x, cell);
    width = cell.getWidth() || 1;
    if (cell.fg !== fg || cell.bg !== bg) [fg, bg, style] = [cell.fg, cell.bg, styleOf(cell)];
    const id = cell.hasExtendedAttrs() && cell.extended.urlId;
    const link = (id && terminal._core._oscLinkService.getLinkData(id)?.uri) || '';
    chars.push({ text: cell.getChars() || ' ', width, style, link });
  }
  return chars;
}

/** Without the blanks at the end. */
export function trimmed(chars: StyledChar[]): StyledChar[] {
  const last = chars.findLastIndex(({ text, style }) => text !== ' ' || style !== PLAIN);
  return chars.slice(0, last + 1);
}

/** The output that prints these. It begins and ends with plain text. */
export function printed(chars: StyledChar[]): string {
  let [output, style, link] = ['', PLAIN, ''];
  for (const char of [...chars, { text: '', style: PLAIN, link: '' }]) {
    if (char.style !== style) output += style = char.style;
    if (char.link !== link) output += `\x1b]8;;${(link = char.link)}\x1b\\`;
    output += char.text;
  }
  return output;
}
