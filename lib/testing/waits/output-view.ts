// The output as a pattern sees it. It is decoded once and then sliced, so that a wait costs what
// it reads, and not what lies behind its match.
import type { OutputLog } from '../harness/output';
import { countLeading } from '../sorted';
import { endOfHidden, plainBlocks } from './plain-text';

/** The bytes between two marks. To find a position means to walk that far. */
const BLOCK = 16 * 1024;
/** A walk of so many bytes is remembered. */
const STEP = 64;

/** A position in the log outside any sequence, and how many characters of text come before it. */
interface Mark {
  position: number;
  shown: number;
}

/** How many UTF-16 units the character has that starts with this byte. */
const unitsOf = (byte: number): number => (byte >= 0xf0 ? 2 : byte >> 6 === 2 ? 0 : 1);

export class OutputView {
  readonly #log: OutputLog;
  readonly #plain: boolean;
  /** `#text` begins at the first. What follows the last may still change as more output comes. */
  #marks: [Mark, ...Mark[]] = [{ position: 0, shown: 0 }];
  /** Where walks in `#text` have ended, in order. Many waits at once would each walk the same way. */
  #steps: Mark[] = [];
  #text = '';
  #to = 0;

  /** With `plain`, it shows the output as `plainText` does. */
  constructor(log: OutputLog, plain: boolean) {
    this.#log = log;
    this.#plain = plain;
  }

  /** Whether output has come that `read` may leave out. */
  get stale(): boolean {
    return this.#to < this.#log.end;
  }

  /** The text from a position on; with `whole`, up to the latest output. */
  read(from: number, whole: boolean): string {
    const { position } = this.#marks[0];
    const usable = position >= this.#log.start && position <= from;
    if (!usable || from >= this.#to || (whole && this.stale)) {
      if (!usable || !this.#plain) this.#marks = [{ position: from, shown: 0 }];
      this.#extend();
    }
    this.#dropUpTo(Math.min(from, this.#log.consumed));
    return this.#text.slice(this.#walk(from, Infinity).shown - this.#marks[0].shown);
  }

  /** The position in the log that lies `length` characters into `read(from)`. */
  positionOf(from: number, length: number): number {
    const { shown } = this.#walk(from, Infinity);
    return this.#log.boundary(this.#walk(this.#to, shown + length).position);
  }

  #extend(): void {
    const marks = this.#marks;
    let last = marks.at(-1) as Mark;
    this.#to = this.#log.end;
    this.#steps = [];
    if (!this.#plain) return void (this.#text = this.#log.text(last.position));
    const blocks = plainBlocks(this.#log.bytes(last.position), BLOCK);
    this.#text = this.#text.slice(0, last.shown - marks[0].shown);
    for (const [index, { size, text }] of blocks.entries()) {
      this.#text += text;
      last = { position: last.position + size, shown: last.shown + text.length };
      if (index < blocks.length - 1) marks.push(last);
    }
  }

  #dropUpTo(position: number): void {
    const first = this.#walk(position, Infinity);
    this.#text = this.#text.slice(first.shown - this.#marks[0].shown);
    while ((this.#marks[1]?.position ?? Infinity) <= first.position) this.#marks.shift();
    this.#marks[0] = first;
  }

  /** Goes through the output and its text side by side, until either is at its limit. */
  #walk(positionLimit: number, shownLimit: number): Mark {
    const [marks, steps] = [this.#marks, this.#steps];
    const next = Math.max(
      1,
      countLeading(
        marks,
        ({ position, shown }) => position <= positionLimit && shown <= shownLimit,
      ),
    );
    const passed = countLeading(
      steps,
      ({ position, shown }) => position <= positionLimit && shown < shownLimit,
    );
    const [mark, step] = [marks[next - 1] as Mark, steps[passed - 1]];
    const from = step && step.position > mark.position ? step : mark;
    if (positionLimit <= from.position) return from;
    const to = this.#plain
      ? this.#walkPlain(from, marks[next]?.position ?? this.#to, positionLimit, shownLimit)
      : this.#walkRaw(from, positionLimit, shownLimit);
    const isFar = to.position - from.position >= STEP;
    if (isFar && this.#log.boundary(to.position) === to.position) steps.splice(passed, 0, to);
    return to;
  }

  #walkRaw(from: Mark, positionLimit: number, shownLimit: number): Mark {
    const { shown } = this.#marks[0];
    const passed = Number.isFinite(shownLimit)
      ? this.#text.slice(from.shown - shown, shownLimit - shown)
      : this.#log.text(from.position, positionLimit);
    return {
      position: from.position + Buffer.byteLength(passed),
      shown: from.shown + passed.length,
    };
  }

  #walkPlain(from: Mark, blockEnd: number, positionLimit: number, shownLimit: number): Mark {
    const bytes = this.#log.bytes(from.position, blockEnd);
    const limit = Math.min(positionLimit - from.position, bytes.length);
    let [at, { shown }] = [0, from];
    while (at < limit && shown < shownLimit) {
      const end = endOfHidden(bytes, at);
      // One at the very end may not be complete.
      if (end > at && (end > limit || end === bytes.length)) break;
      if (end === at) shown += unitsOf(bytes[at] as number);
      at = Math.max(end, at + 1);
    }
    return { position: from.position + at, shown };
  }
}
