// Works the last picture out from the program's writes, in bounded memory and time.
import { clearTimeout, setTimeout } from '../../../base';
import { Budget, type Size } from '../../../emulator';
import { Fact } from '../facts';
import { Journal } from './journal';
import { fixedPicture, type Picture } from './render';
import { Replica, type Start } from './replica';

const KIB = 1024;
const MIB = 1024 * KIB;

/** The most memory that the journal keeps: while all of it may be needed, and while only its end is of use. */
const MAX_WHOLE = 16 * MIB;
const MAX_END = 2 * MIB;
/** Writes that are shorter than this on average are changes to a picture, rather than whole frames. */
const SHORT_WRITE = 512;
/** So much is quick to parse at `fg`. Of more, the end alone is tried first. */
const TAIL = 32 * KIB;
/** The emulator is fed so many bytes at a time. */
const PIECE = 4 * KIB;

// In milliseconds.
/** Of processor time. Ordinary output costs far less. */
const WORK = { free: 1000, perByte: 0.004, piece: PIECE };
/** How long `fg`, or a write when the journal is full, may wait for the emulator. */
const MAX_DELAY = 10_000;
/** The emulator catches up in slices of this length: one after another, or a pause apart if the program writes. */
const SLICE = 4;
const PAUSE = 100;
/** More output than this in one pause is a flood, with which the emulator does not try to keep up. */
const FLOOD = 64 * KIB;

const dimension = (value: number | undefined): number =>
  Math.min(Math.max(value ?? 0, 0) | 0, 0xffff);

export class Recorder {
  readonly #journal = new Journal();
  readonly #budget = new Budget(WORK);
  /** It has seen all that came before the journal. */
  #replica: Replica | undefined;
  /** What a new replica may assume. */
  #start: Start = 'blank';
  /** How many bytes of the oldest entry it has seen. */
  #offset = 0;
  /** The end of the journal was tried alone, and was not enough. */
  #needsAll = false;
  /** Frames have been lost, and the replica has not caught up since. */
  #flooded = false;
  #size: Size = { rows: 0, columns: 0 };
  #timer: NodeJS.Timeout | undefined;

  /** Returns a write's bytes. They stay as they are until the next `commit` but one. */
  stage(chunk: string | Uint8Array, encoding: BufferEncoding): Uint8Array {
    return this.#journal.stage(chunk, encoding);
  }

  /** Records the staged write. `size` is that of the window, if it may have changed. */
  commit(facts: number, size: Partial<Size> = this.#size): void {
    const journal = this.#journal;
    if (facts & Fact.Disturbed) this.forget();
    this.#size = { rows: dimension(size.rows), columns: dimension(size.columns) };
    if (!journal.commit(facts, this.#size.rows, this.#size.columns)) this.#lose(journal.size);
    const drawing = Boolean(facts & Fact.Drawing);
    const limit = drawing && !this.#flooded ? MAX_WHOLE : MAX_END;
    if (journal.memory > limit) this.#makeRoom(limit, drawing);
    if (drawing && journal.size > TAIL && !this.#timer) this.#catchUpLater(PAUSE);
  }

  spareLast(): void {
    this.#journal.spareLast();
  }

  /** Someone else has changed the screen. */
  forget(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#lose(this.#journal.size);
    this.#start = 'below others';
    this.#flooded = false;
  }

  /** The picture for a window of this size. It is empty if there is none, or if it is not known. */
  picture(size: Size): Picture {
    if (!this.#catchUp(MAX_DELAY)) this.#lose(this.#journal.size);
    return this.#replica?.picture(size) ?? fixedPicture();
  }

  /** Drops the oldest entries unseen. */
  #lose(size: number): void {
    this.#journal.drop(size);
    this.#replica = undefined;
    this.#start = 'unknown';
    this.#offset = 0;
    this.#needsAll = false;
  }

  #makeRoom(limit: number, drawing: boolean): void {
    const journal = this.#journal;
    for (let before = Infinity; journal.memory > limit && journal.memory < before;) {
      before = journal.memory;
      const { size, average } = journal.oldestSlab();
      // The slab of the last write stays.
      if (size === journal.size && size > 0) return;
      const rest = journal.size - size;
      // A later frame makes up for a lost one. Nothing does for a lost change.
      if (drawing && average < SHORT_WRITE) this.#catchUp(MAX_DELAY, rest);
      this.#flooded ||= drawing && journal.size > rest;
      if (journal.size > rest) this.#lose(journal.size - rest);
      else journal.drop(0);
      this.#needsAll = false;
    }
  }

  #catchUpLater(delay: number): void {
    const before = this.#journal.size;
    this.#timer = setTimeout(() => {
      const written = this.#journal.size - before;
      const done = written <= FLOOD && this.#catchUp(SLICE);
      this.#timer = undefined;
      if (!done) this.#catchUpLater(written === 0 ? 0 : PAUSE);
    }, delay).unref();
  }

  /** Has the replica see all but the last `rest` bytes. Returns false if `time` runs out first. */
  #catchUp(time: number, rest = 0): boolean {
    const journal = this.#journal;
    this.#budget.begin(time);
    try {
      if (journal.size > 4 * TAIL && !this.#needsAll) this.#tryTail();
      for (let entry = journal.oldest(); entry && journal.size > rest; entry = journal.oldest()) {
        this.#replica ??= new Replica(entry, this.#start);
        this.#offset = this.#replica.take(entry, this.#offset, PIECE);
        if (this.#offset === 0) journal.dropOldest();
        if (!this.#budget.spend(this.#offset ? PIECE : entry.bytes.length % PIECE))
          return journal.size <= rest;
      }
    } catch {
      // The emulator cannot be loaded, or the window or the output is beyond it.
      this.#lose(journal.size);
    }
    if (journal.size === 0) this.#needsAll = this.#flooded = false;
    return true;
  }

  /** The last frame often tells all, and then the older ones need no parsing. */
  #tryTail(): void {
    this.#needsAll = true;
    const entries = this.#journal.newest(TAIL);
    const [first] = entries;
    if (!first || entries.some(({ bytes }) => bytes.length > 8 * TAIL)) return;
    const replica = new Replica(first, 'unknown');
    for (const entry of entries) {
      for (let offset = 0; (offset = replica.take(entry, offset, PIECE));)
        this.#budget.spend(PIECE);
      this.#budget.spend(entry.bytes.length % PIECE);
    }
    if (!replica.knowsPicture()) return;
    this.#lose(this.#journal.size);
    this.#replica = replica;
  }
}
