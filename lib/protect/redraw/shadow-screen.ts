// An emulator that sees the program's output as the real terminal did, and knows which part of its screen
// the program drew.
import { WriteFlag } from '../../base/enums';
import { assumedSize, createXterm, type Size, type Xterm, writeTo } from '../../escapes/emulator';
import { clipTo, fill, hasRegion, isKnown, lastRowWithText, lineAt, prune } from './cells';
import type { KeptWrite, Start } from '../output-backlog';
import { LiveRows } from './live-rows';
import { leadingMovesOf } from './leading-moves';
import { fixedRedraw, formFor, type Redraw, renderRows, renderScreen, replacing } from './render';
import { CursorTracker } from './cursor-tracker';

/** The emulator takes 12 bytes a cell on each of its two screens: CELL_SIZE in its BufferLine.ts. */
const MAX_CELLS = 250_000;

function checked(size: Size): Size {
  const { rows, columns } = assumedSize(size);
  if (rows * columns > MAX_CELLS) throw new RangeError('The window is too large to emulate.');
  return { rows, columns: Math.max(columns, 2) };
}

export class ShadowScreen {
  readonly #terminal: Xterm;
  readonly #tracker: CursorTracker;
  /** Some of the program's output was not seen. */
  readonly #partial: boolean;
  #live: LiveRows;
  #drawing: boolean;
  /** The first row of the last redraw, if that was of live rows. Those above it are the shell's. */
  #drawnFrom: number | undefined;
  /** False while the first writes are the rest of an escape sequence, such as an image. */
  #started = false;

  constructor(first: KeptWrite, start: Start) {
    const terminal = (this.#terminal = createXterm(checked(first)));
    // The real cursor may be on any row, so this one gets room to move both ways.
    terminal._core.buffer.y = terminal.rows >> 1;
    this.#partial = start !== 'blank';
    this.#tracker = new CursorTracker(terminal, (offScreen) => {
      if (!offScreen || !(this.#live.sure || isKnown(terminal))) fill(terminal, this.#partial);
    });
    terminal.buffer.onBufferChange(({ type }) => {
      if (type === 'normal') this.#live = new LiveRows(this.#tracker.row, true);
      else if (!this.#tracker.anchored) terminal._core.buffer.y = 0;
      this.#tracker.hasSavedCursor = false;
    });
    this.#live = new LiveRows(this.#tracker.row, start !== 'unknown');
    this.#drawing = start === 'unknown';
    fill(terminal, this.#partial);
    if (start === 'below others') fill(terminal, false, terminal._core.buffer.y);
    if (this.#switchScreen(first)) fill(terminal, this.#partial);
  }

  /** Takes in a piece of a write. Returns the offset of the next piece, or 0 after the last. */
  take(write: KeptWrite, offset: number, size: number): number {
    this.#started ||= !(write.flags & WriteFlag.InSequence);
    if (!this.#started) return 0;
    if (offset === 0) this.#begin(write);
    writeTo(this.#terminal, write.bytes.subarray(offset, offset + size));
    prune(this.#terminal);
    if (offset + size < write.bytes.length) return offset + size;
    if (!this.#onAlternate && !(write.flags & WriteFlag.OnAlternate))
      this.#live.note(this.#tracker.end());
    return 0;
  }

  /** Whether output from before this shadow screen's start could not change the redraw. */
  knowsScreen(): boolean {
    if (!this.#started) return false;
    if (isKnown(this.#terminal)) return true;
    const sure = this.#live.sure || this.#live.top === undefined;
    return sure && !this.#isWholeScreen && isKnown(this.#terminal, ...this.#rows());
  }

  /** The redraw that goes below what the shell has written. It is empty if there is none. */
  redraw(size: Size): Redraw {
    const [terminal, tracker] = [this.#terminal, this.#tracker];
    if (size.rows * size.columns > MAX_CELLS) return fixedRedraw();
    if (!this.#isWholeScreen) {
      tracker.anchored = false;
      const redraw = this.#liveRedraw(checked(size).columns);
      this.#drawnFrom = redraw && tracker.scrolled + this.#rows()[0];
      return redraw ?? fixedRedraw();
    }
    this.#drawnFrom = undefined;
    this.#clipTo(checked(size));
    const screen = this.knowsScreen() ? renderScreen(terminal, tracker.hasSavedCursor) : '';
    // What the user did at the shell is scrolled away, not erased.
    const room = screen && !this.#onAlternate ? '\n'.repeat(terminal.rows - 1) : '';
    return fixedRedraw(room + screen);
  }

  /** What must be drawn before the program goes so many rows up, if the last redraw has fewer `above` the cursor. */
  extension(climb: number, size: Size, above?: number): string {
    const [from, { row }] = [this.#drawnFrom, this.#tracker];
    if (from === undefined || this.#isWholeScreen || climb <= (above ??= row - from)) return '';
    this.#live.top = row - climb;
    const { clipped } = this.redraw(size);
    return clipped.output && replacing({ output: '', above }, clipped);
  }

  #liveRedraw(columns: number): Redraw | undefined {
    const terminal = this.#terminal;
    const [first, last] = this.#rows();
    const hasDrawn = this.#tracker.edits || terminal._core.coreService.isCursorHidden;
    if (!hasDrawn || lastRowWithText(terminal, first, last) < first || !this.knowsScreen())
      return undefined;
    return renderRows(terminal, [first, last], columns, this.#tracker.hasSavedCursor);
  }

  get #onAlternate(): boolean {
    return this.#terminal._core.buffer === this.#terminal._core.buffers.alt;
  }

  get #isWholeScreen(): boolean {
    return this.#onAlternate || hasRegion(this.#terminal) || this.#tracker.addressed;
  }

  /** The first and the last row to redraw on the main screen. */
  #rows(): [number, number] {
    const terminal = this.#terminal;
    const { y } = terminal._core.buffer;
    const top = (this.#live.top ?? Infinity) - this.#tracker.scrolled;
    let first = Math.max(0, Math.min(top, y));
    while (first > 0 && lineAt(terminal, first).isWrapped) first--;
    return [first, Math.max(y, lastRowWithText(terminal))];
  }

  #begin(write: KeptWrite): void {
    this.#resizeFor(write);
    if (!(write.flags & WriteFlag.InSequence)) this.#switchScreen(write);
    const convertEol = !(write.flags & WriteFlag.BareLineFeed);
    if (this.#terminal._core.optionsService.rawOptions.convertEol !== convertEol)
      this.#terminal.options.convertEol = convertEol;
    const drawing = Boolean(write.flags & WriteFlag.Drawing);
    if (drawing && !this.#drawing) {
      this.#live = new LiveRows(this.#tracker.row, true);
      this.#tracker.edits = this.#tracker.addressed = false;
    }
    this.#drawing = drawing;
    this.#tracker.begin(write.bytes);
  }

  /** A guard's `enter` and `leave` are not among the writes. Returns whether there was a switch to make. */
  #switchScreen({ flags }: KeptWrite): boolean {
    const alternate = Boolean(flags & WriteFlag.OnAlternate);
    if (alternate === this.#onAlternate) return false;
    writeTo(this.#terminal, `\x1b[?1049${alternate ? 'h' : 'l'}`);
    return true;
  }

  /** A new size takes effect with the first write that shows which form of the redraw the program expects. */
  #resizeFor(write: KeptWrite): void {
    const size = checked(write);
    if (size.rows === this.#terminal.rows && size.columns === this.#terminal.cols) return;
    if (this.#isWholeScreen || write.flags & WriteFlag.InSequence) return this.#clipTo(size);
    const leading = leadingMovesOf(write.bytes);
    if (!leading) return;
    const redraw = this.#liveRedraw(size.columns);
    this.#clipTo(size);
    if (!redraw || formFor(redraw, leading) === redraw.clipped) return;
    const output = Buffer.from(replacing(redraw.clipped, redraw.wrapped));
    this.#tracker.begin(output);
    writeTo(this.#terminal, output);
    this.#live.note(this.#tracker.end());
  }

  #clipTo(size: Size): void {
    const { normal } = this.#terminal._core.buffers;
    const { scrolled, addressed } = this.#tracker;
    const { y } = normal;
    clipTo(this.#terminal, size);
    // With fewer rows, the top ones may have gone.
    Object.assign(this.#tracker, { scrolled: scrolled + y - normal.y, addressed });
  }
}
