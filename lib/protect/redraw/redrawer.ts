// Draws again after `fg` what the program drew last, unless the program does so itself.
import { addon, clearTimeout, setTimeout } from '../../base';
import type { Size } from '../../escapes/emulator';
import { refreshSize } from '../../node/window-size';
import type { ProtectContext } from '../context';
import type { OutputBacklog } from '../output-backlog';
import { type LeadingMoves, leadingMovesOf, onlySwitchesModes } from './leading-moves';
import { Replay } from './replay';
import { formFor, type Redraw, replacing } from './render';

/** How long a SIGCONT listener gets to draw before we do, in milliseconds. */
const LISTENER_TURN = 50;

/** After a redraw, so many writes that go up are checked for going above it. Each check runs the emulator. */
const CHECKED_WRITES = 1000;

export class Redrawer {
  readonly replay: Replay;
  /** We have drawn this with its long lines wrapped, and the program has yet to show what it expects. */
  #wrapped: (Redraw & Size) | undefined;
  #checksLeft = 0;
  /** The program has its turn to draw, so what it writes now may take the place of our redraw. */
  #asking = false;
  #askingEnds: NodeJS.Timeout | undefined;
  readonly #context: ProtectContext;
  readonly #backlog: OutputBacklog;

  constructor(context: ProtectContext, backlog: OutputBacklog) {
    this.#context = context;
    this.#backlog = backlog;
    this.replay = new Replay(backlog);
  }

  /** Whether `adapt` has something to decide. */
  get mayAdapt(): boolean {
    return this.#wrapped !== undefined || this.#checksLeft > 0;
  }

  /** What we have drawn is no longer at the cursor. */
  forget(): void {
    this.#wrapped = undefined;
    this.#checksLeft = 0;
  }

  /** Gives the program its turn to draw. `ask` tells it so, and `finish` is called when the turn is over. */
  ask(ask: () => void, finish: () => void): void {
    const end = (): void => {
      this.#asking = false;
      finish();
    };
    this.#asking = true;
    clearTimeout(this.#askingEnds);
    try {
      ask();
    } finally {
      if (process.listenerCount('SIGCONT') === 0) end();
      else this.#askingEnds = setTimeout(end, LISTENER_TURN).unref();
    }
  }

  /** Most libraries write only what has changed, so the redraw must come before this write. Returns false if that must wait for a later one. */
  drawBefore(bytes: Uint8Array): boolean {
    const next = leadingMovesOf(bytes);
    if (this.#asking && !next) return false;
    if (this.#asking && !next?.moves) this.#backlog.clear('below others');
    else this.#draw(next);
    return true;
  }

  #draw(next: LeadingMoves | undefined): void {
    const size = this.#windowSize();
    if (!size) return;
    refreshSize();
    const redraw = this.replay.redraw(size);
    const drawing = formFor(redraw, next);
    this.#write(drawing.output);
    this.#checksLeft = CHECKED_WRITES;
    if (next) this.#extend(next, drawing.above);
    else if (redraw.wrapped.output !== redraw.clipped.output)
      this.#wrapped = { ...redraw, ...size };
  }

  /** Rows that we took for a finished log are drawn after all, if the program goes back to them. Returns whether they were. */
  #extend({ climb }: LeadingMoves, above?: number): boolean {
    const size = climb > 0 && this.#checksLeft-- > 0 && this.#windowSize();
    const output = size && this.replay.extension(climb, size, above);
    if (output) this.#write(output);
    return Boolean(output);
  }

  /** Call it before each write. It cuts the long lines off after all, if this write would otherwise leave rows of them behind. */
  adapt(bytes: Uint8Array): void {
    const [redraw, next] = [this.#wrapped, leadingMovesOf(bytes)];
    if (redraw && onlySwitchesModes(bytes)) return;
    this.#wrapped = undefined;
    if ((next && this.#extend(next, redraw?.wrapped.above)) || !redraw) return;
    if (formFor(redraw, next) === redraw.clipped && this.#windowSize()?.columns === redraw.columns)
      this.#write(replacing(redraw.wrapped, redraw.clipped));
  }

  #windowSize(): Size | undefined {
    const size = addon().tcgetwinsize(addon().guardDescriptor(this.#context.id));
    return typeof size === 'number' ? undefined : { rows: size[0], columns: size[1] };
  }

  #write(output: string): void {
    addon().redraw(this.#context.id, Buffer.from(output));
  }
}
