// Watches an emulator's cursor, to tell what each write did on the main screen.
import type { Xterm } from '../../escapes/emulator';
import { isBlank, lastRowWithText } from './cells';
import type { CursorPath } from './live-rows';

const CR = 0x0d;

export class CursorTracker {
  /** How far the screen has scrolled. A row of a `CursorPath` is this much more than its row on the screen. */
  scrolled = 0;
  /** The cursor is known to be on the same row as that of the real terminal. */
  anchored = false;
  /** The program has moved to a fixed row, and the screen has not scrolled since. */
  addressed = false;
  /** The program has moved the cursor or erased. One that does neither only prints, as `cat` does. */
  edits = false;
  hasSavedCursor = false;
  readonly #terminal: Xterm;
  readonly #onLost: (offScreen: boolean) => void;
  #savedAnchored = false;
  #path: CursorPath;
  #onEmptyRow = false;
  /** No text is looked for below it. */
  #lowestEver = 0;

  /** @param onLost Called when text may be on other rows here than on the real terminal. */
  constructor(terminal: Xterm, onLost: (offScreen: boolean) => void) {
    this.#terminal = terminal;
    this.#onLost = onLost;
    this.#path = this.#newPath();
    const on = (finals: string, react: (first: number) => void): void => {
      for (const final of finals) {
        terminal.parser.registerCsiHandler({ final }, ([first]) => {
          this.edits = true;
          if (this.#onMain) react(Number(first) || 0);
          return false;
        });
      }
    };
    const onEscape = (final: string, react: () => void): void => {
      terminal.parser.registerEscHandler({ final }, () => (react(), false));
    };
    on('AF', (count) => this.#move(-(count || 1)));
    on('BE', (count) => this.#move(count || 1));
    on('CD', () => undefined);
    on('Hfd', (row) => this.#jump((row || 1) - 1));
    on('r', (top) => this.#setMargins((top || 1) - 1));
    on('G', () => this.#erase(0));
    on('K', () => this.#erase(1));
    on('J', (which) => this.#erase(which === 3 ? 0 : terminal.rows));
    on('s', () => this.#save());
    on('u', () => this.#restore());
    onEscape('7', () => this.#save());
    onEscape('8', () => this.#restore());
    onEscape('M', () => this.#onMain && this.#move(-1));
    onEscape('c', () => this.#jump(0));
    terminal.onLineFeed(() => {
      this.#path.lineFeeds++;
      this.#reach(this.#y);
    });
    terminal._core._bufferService.onScroll(() => {
      if (!this.#onMain) return;
      this.scrolled++;
      this.addressed = false;
    });
  }

  get row(): number {
    return this.scrolled + this.#y;
  }

  begin(bytes: Uint8Array): void {
    this.#path = this.#newPath();
    this.#onEmptyRow =
      this.#path.startColumn === 0 && lastRowWithText(this.#terminal, this.#y, this.#y) < this.#y;
    this.#path.resetsRow = this.#onEmptyRow && bytes[0] === CR;
  }

  end(): CursorPath {
    const path = this.#path;
    this.#reach(this.#y);
    this.#lowestEver = Math.max(this.#lowestEver, path.lowest);
    const lowest = Math.min(this.#lowestEver - this.scrolled, this.#terminal.rows - 1);
    path.endRow = this.row;
    path.endColumn = this.#terminal._core.buffer.x;
    if (path.erasures > 0 || path.highest < path.startRow)
      path.lastText = this.scrolled + lastRowWithText(this.#terminal, 0, lowest);
    return path;
  }

  get #onMain(): boolean {
    return this.#terminal._core.buffer === this.#terminal._core.buffers.normal;
  }

  get #y(): number {
    return this.#terminal._core.buffer.y;
  }

  #newPath(): CursorPath {
    const { row } = this;
    const { x } = this.#terminal._core.buffer;
    // prettier-ignore
    return {
      startRow: row, startColumn: x, endRow: row, endColumn: x, highest: row, lowest: row,
      lastText: row, lineFeeds: 0, erasures: 0, resetsRow: false,
    };
  }

  #reach(y: number): void {
    const row = this.scrolled + Math.max(0, Math.min(y, this.#terminal.rows - 1));
    this.#path.highest = Math.min(this.#path.highest, row);
    this.#path.lowest = Math.max(this.#path.lowest, row);
  }

  #move(down: number): void {
    const y = this.#y + down;
    if (!this.anchored && (y < 0 || y >= this.#terminal.rows)) this.#onLost(true);
    this.#reach(y);
  }

  #jump(y: number): void {
    // Text in a scrolling region is safe from what is written outside it.
    const { scrollTop, scrollBottom } = this.#terminal._core.buffer;
    const inRegion = y >= scrollTop && Math.min(y, this.#terminal.rows - 1) <= scrollBottom;
    if (!this.anchored && inRegion && !isBlank(this.#terminal)) this.#onLost(false);
    this.anchored = this.addressed = true;
    this.#reach(y);
  }

  /** The cursor goes home. If the program brings it back to a row that we do not know, we take the region's first. */
  #setMargins(top: number): void {
    if (!this.#savedAnchored) this.#terminal._core.buffer.savedY = top;
    this.#jump(0);
  }

  #erase(rows: number): void {
    this.#path.erasures += rows;
    this.#path.resetsRow ||= this.#onEmptyRow;
  }

  #save(): void {
    this.hasSavedCursor = true;
    this.#savedAnchored = this.anchored;
  }

  #restore(): void {
    if (!this.#onMain) return;
    this.anchored = this.#savedAnchored;
    this.addressed &&= this.anchored;
    this.#reach(this.#terminal._core.buffer.savedY);
  }
}
