// On the main screen, a prompt or a progress display stands below finished lines, which must not be
// printed again. Nothing marks the border between them, so it is inferred from how the program writes:
// it goes back up to what is live, and it adds finished lines below. The last report of Jest's or Vitest's watch mode
// counts as live, and so stands in the scrollback twice.

/** What one write did. Rows are counted on as the screen scrolls. */
export interface CursorPath {
  startRow: number;
  startColumn: number;
  endRow: number;
  endColumn: number;
  highest: number;
  lowest: number;
  /** The last row with text. */
  lastText: number;
  lineFeeds: number;
  /** How many rows it erased. */
  erasures: number;
  /** It began on an empty row, and returned to that row's start or erased it, as a prompt or a spinner does. */
  resetsRow: boolean;
}

export class LiveRows {
  /** The first live row. With none, only an unfinished line is live. */
  top: number | undefined;
  /** False if the live rows may begin higher up, in output that was lost. */
  sure: boolean;
  /** The lowest row that the live rows reach. */
  #bottom: number;
  /** So many more writes of whole lines count as a frame, and not as a log. */
  #framesDue: number;
  /** The frame that was last wiped out: its first row, and how far down a new one may reach. */
  #wiped: { top: number; reach: number } | undefined;
  /** The program has gone back up since it last added lines. */
  #revisited = false;
  /** Where the last rewrite began, if it may have put finished lines above its frame. */
  #doubtedTop: number | undefined;
  /** The last such rewrite did. */
  #logsAbove = false;

  /** @param begins Whether the program begins to draw at this row, rather than being in the midst of it. */
  constructor(row: number, begins: boolean) {
    this.#bottom = row;
    this.sure = begins;
    this.#framesDue = begins ? 1 : 0;
  }

  note(path: CursorPath): void {
    const growth = path.lowest - this.#bottom;
    const wiped =
      path.erasures > 0 &&
      path.lastText < path.endRow &&
      path.endRow < this.#bottom &&
      path.lineFeeds === 0;
    this.#bottom = Math.max(this.#bottom, path.lowest);
    if (path.highest < path.startRow) this.#revisit(path, growth, wiped);
    else if (growth > 0) this.#append(path);
    else if (path.resetsRow && !this.#revisited && path.startRow === this.#bottom)
      this.top = path.startRow;
    if (wiped) {
      const top = path.endRow;
      this.#wiped = { top, reach: this.#bottom + (this.#bottom - top) };
      // Ink wipes its frame, then writes finished lines, and then the frame again.
      this.#framesDue = 2;
    } else if (path.endColumn > 0) {
      this.#framesDue = 0;
    } else if (path.lineFeeds > 0) {
      this.#framesDue--;
    }
  }

  #revisit(
    { startRow, highest, endRow, lastText, erasures }: CursorPath,
    growth: number,
    wiped: boolean,
  ): void {
    if (this.#doubtedTop !== undefined && erasures > 0) {
      this.#logsAbove = highest > this.#doubtedTop;
      this.#doubtedTop = undefined;
      this.top = highest;
    }
    this.top = Math.min(this.top ?? highest, highest);
    if (this.top === highest) {
      this.sure ||= erasures >= Math.max(2, startRow - highest);
      if (growth > 0 || wiped) this.#doubtedTop = highest;
      if (growth > 0 && this.#logsAbove) this.top += growth;
    }
    if (!wiped) this.#bottom = Math.min(this.#bottom, Math.max(endRow, lastText + 1));
    this.#framesDue = 0;
    this.#wiped = undefined;
    this.#revisited = true;
  }

  #append({ startRow, startColumn, endColumn, lowest, lineFeeds }: CursorPath): void {
    // A line has only wrapped.
    if (lineFeeds === 0) return;
    const isFrame = endColumn > 0 || (startColumn === 0 && this.#framesDue > 0);
    // Many lines in the place of a wiped frame are the next frame, up to twice its height.
    if (isFrame || lowest > (this.#wiped?.reach ?? 0)) this.#wiped = undefined;
    this.top = isFrame ? startRow : this.#wiped?.top;
    this.#revisited = false;
    this.#doubtedTop = undefined;
  }
}
