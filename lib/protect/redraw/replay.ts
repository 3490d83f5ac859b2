// Feeds the backlog to the shadow screen, in bounded time.
import { Budget, type Size } from '../../escapes/emulator';
import type { OutputBacklog, Start } from '../output-backlog';
import { fixedRedraw, type Redraw } from './render';
import { ShadowScreen } from './shadow-screen';

/** So many bytes are quick to parse. Of far more, the end alone is tried first. */
const TAIL = 32 * 1024;
/** The emulator is fed so many bytes at a time. */
const PIECE = 4 * 1024;

/** In milliseconds of processor time. Ordinary output costs far less. */
const WORK = { free: 1000, perByte: 0.004, piece: PIECE };
/** How long `fg` may wait for the emulator, in milliseconds. */
const MAX_DELAY = 10_000;

export class Replay {
  readonly #backlog: OutputBacklog;
  readonly #budget = new Budget(WORK);
  /** It has seen all that came before the backlog. */
  #shadow: ShadowScreen | undefined;
  /** What a new shadow screen may assume. */
  #start: Start = 'unknown';
  /** How many bytes of the oldest write it has seen. */
  #offset = 0;
  /** The end of the backlog was tried alone, and was not enough. */
  #needsAll = false;

  constructor(backlog: OutputBacklog) {
    this.#backlog = backlog;
  }

  /** What draws the program's screen in a window of this size. It is empty if there is none, or if it is not known. */
  redraw(size: Size): Redraw {
    if (!this.catchUp(MAX_DELAY)) this.#backlog.clear('unknown');
    this.#noteGap();
    return this.#shadow?.redraw(size) ?? fixedRedraw();
  }

  /** As `ShadowScreen.extension`. It is empty too if the backlog is long. */
  extension(climb: number, size: Size, above?: number): string {
    const isCurrent = this.#backlog.size <= TAIL && this.catchUp(MAX_DELAY) && !this.#backlog.gap;
    return isCurrent ? (this.#shadow?.extension(climb, size, above) ?? '') : '';
  }

  /** Empties the backlog. Returns false if so many milliseconds run out first. */
  catchUp(time: number): boolean {
    const backlog = this.#backlog;
    this.#noteGap();
    this.#budget.begin(time);
    try {
      if (backlog.size > 4 * TAIL && !this.#needsAll) this.#tryTail();
      for (let write = backlog.oldest(); write; write = backlog.oldest()) {
        this.#shadow ??= new ShadowScreen(write, this.#start);
        this.#offset = this.#shadow.take(write, this.#offset, PIECE);
        if (this.#offset === 0) backlog.dropOldest();
        if (
          !this.#budget.spend(this.#offset ? PIECE : write.bytes.length % PIECE) &&
          backlog.size > 0
        )
          return false;
      }
    } catch {
      // The emulator cannot be loaded, or the window or the output is beyond it.
      backlog.clear('unknown');
    }
    this.#needsAll = false;
    return true;
  }

  #noteGap(): void {
    if (!this.#backlog.gap) return;
    this.#start = this.#backlog.gap;
    this.#backlog.gap = this.#shadow = undefined;
    this.#offset = 0;
    this.#needsAll = false;
  }

  /** The last frame often tells all, and then the older ones need no parsing. */
  #tryTail(): void {
    this.#needsAll = true;
    const writes = this.#backlog.newest(TAIL);
    const [first] = writes;
    if (!first || writes.some(({ bytes }) => bytes.length > 8 * TAIL)) return;
    const shadow = new ShadowScreen(first, 'unknown');
    for (const write of writes) {
      for (let offset = 0; (offset = shadow.take(write, offset, PIECE));) this.#budget.spend(PIECE);
      this.#budget.spend(write.bytes.length % PIECE);
    }
    if (!shadow.knowsScreen()) return;
    this.#backlog.clear(undefined);
    [this.#shadow, this.#offset] = [shadow, 0];
  }
}
