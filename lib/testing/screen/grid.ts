import type { XtermCell, XtermLine, Xterm } from '../../escapes/emulator';
import type { Style } from '../types';
import { colourOf } from './colours';

/** One character, with the marks on it. */
export interface Glyph {
  /** A space for an empty cell. */
  text: string;
  column: number;
  width: number;
  style: Style;
  /** The program has asked for it not to be drawn. */
  concealed: boolean;
  link: string | undefined;
  /** Where it starts in its row's text. */
  offset: number;
}

/** FgFlags.UNDERLINE of xterm.js, whose `isUnderline` is true of any link too. */
const UNDERLINE = 0x10000000;

/** The emulator keeps the address itself there. */
function linkOf(cell: XtermCell): string | undefined {
  const link: unknown = cell.hasExtendedAttrs() && cell.extended.urlId;
  return typeof link === 'string' ? link : undefined;
}

function styleOf(cell: XtermCell): Style {
  return {
    foreground: cell.isFgDefault() ? undefined : colourOf(cell.getFgColor(), cell.isFgRGB()),
    background: cell.isBgDefault() ? undefined : colourOf(cell.getBgColor(), cell.isBgRGB()),
    bold: Boolean(cell.isBold()),
    dim: Boolean(cell.isDim()),
    italic: Boolean(cell.isItalic()),
    underline: Boolean(cell.fg & UNDERLINE),
    inverse: Boolean(cell.isInverse()),
    strikethrough: Boolean(cell.isStrikethrough()),
  };
}

/** A copy of the cells that a terminal shows. */
export class Grid {
  readonly columns: number;
  /** The text of each row, with the spaces at its end. */
  readonly rows: string[];
  readonly #lines: XtermLine[];
  readonly #cell: XtermCell;
  readonly #glyphs: Glyph[][] = [];

  /** The shape of xterm.js's terminal is kept out of the declarations that users' compilers read. */
  constructor(source: unknown) {
    const terminal = source as Xterm;
    const { lines } = terminal._core.buffer;
    this.columns = terminal.cols;
    this.#lines = Array.from({ length: terminal.rows }, (_, row) => lines.get(row).clone());
    this.#cell = terminal.buffer.active.getNullCell() as XtermCell;
    this.rows = this.#lines.map((line) => line.translateToString(false, 0, this.columns));
  }

  /** The text of a row up to the last cell that was written, which may be a space. */
  written(row: number): string {
    return this.#lines[row]?.translateToString(true, 0, this.columns) ?? '';
  }

  /** Whether the terminal has wrapped this row into the next. */
  wraps(row: number): boolean {
    return this.#lines[row + 1]?.isWrapped ?? false;
  }

  /** Their texts add up to the row's. */
  glyphs(row: number): Glyph[] {
    return (this.#glyphs[row] ??= this.#read(row));
  }

  #read(row: number): Glyph[] {
    const [line, cell] = [this.#lines[row], this.#cell];
    const glyphs: Glyph[] = [];
    for (let column = 0, offset = 0; line && column < this.columns;) {
      line.loadCell(column, cell);
      const width = cell.getWidth() || 1;
      const concealed = Boolean(cell.isInvisible());
      const text = cell.getChars() || ' ';
      glyphs.push({
        text,
        column,
        width,
        offset,
        style: styleOf(cell),
        concealed,
        link: linkOf(cell),
      });
      offset += text.length;
      column += width;
    }
    return glyphs;
  }
}
