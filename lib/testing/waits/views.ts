// The output as a pattern sees it. It is decoded once and then sliced, so that a wait costs what
// it reads, and not what lies behind its match.
import type { OutputLog } from '../session/output';

const SEQUENCE = String.raw`\x1b(?:\[[0-?]*[ -/]*[@-~]?|[\]P^_X][^\x07\x1b]*(?:\x07|\x1b\\)?|[ -/]*[0-~]?)`;
/** An escape sequence, whole or cut off, or a return that a line feed follows or may yet follow. */
const HIDDEN = String.raw`${SEQUENCE}|\r(?=(?:\r|\x1b\[[0-?]*[@-~]){0,8}(?:\n|$))`;
const ALL_HIDDEN = new RegExp(HIDDEN, 'g');
const HIDDEN_HERE = new RegExp(HIDDEN, 'y');

/** Output without its escape sequences, and with `\n` for `\r\n`. */
export const plainText = (output: string): string => output.replace(ALL_HIDDEN, '');

export class OutputView {
  readonly #log: OutputLog;
  readonly #plain: boolean;
  /** The positions in the log between which `#raw` lies. `#from` is never inside a sequence. */
  #from = 0;
  #to = 0;
  #raw = '';
  #text = '';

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
    const usable = this.#from >= this.#log.start && this.#from <= from;
    if (!usable || from >= this.#to || (whole && this.stale)) {
      if (!usable || !this.#plain) this.#from = from;
      this.#to = this.#log.end;
      this.#raw = this.#log.text(this.#from);
      this.#text = this.#plain ? plainText(this.#raw) : this.#raw;
    }
    this.#dropUpTo(Math.min(from, this.#log.consumed));
    return this.#text.slice(this.#walkTo(from).shown);
  }

  /** The position in the log that lies `length` characters into `read(from)`. */
  positionOf(from: number, length: number): number {
    const { at } = this.#walk(this.#raw.length, this.#walkTo(from).shown + length);
    return this.#log.boundary(this.#from + Buffer.byteLength(this.#raw.slice(0, at)));
  }

  #dropUpTo(position: number): void {
    const { at, shown } = this.#walkTo(position);
    this.#from += Buffer.byteLength(this.#raw.slice(0, at));
    this.#raw = this.#raw.slice(at);
    this.#text = this.#text.slice(shown);
  }

  #walkTo(position: number): { at: number; shown: number } {
    return this.#walk(this.#log.text(this.#from, position).length, Infinity);
  }

  /** Goes through the output and its text side by side, until either is at its limit. */
  #walk(rawLimit: number, textLimit: number): { at: number; shown: number } {
    let [at, shown] = [0, 0];
    while (at < rawLimit && shown < textLimit) {
      const room = Math.min(rawLimit - at, textLimit - shown);
      const next = this.#plain ? this.#raw.slice(at, at + room).search(/[\x1b\r]/) : -1;
      HIDDEN_HERE.lastIndex = at;
      const hidden = next === 0 ? HIDDEN_HERE.exec(this.#raw)?.[0].length : undefined;
      // One at the very end may not be complete.
      if (hidden && (at + hidden > rawLimit || at + hidden === this.#raw.length)) break;
      const step = hidden ?? (next < 0 ? room : next || 1);
      at += step;
      if (!hidden) shown += step;
    }
    return { at, shown };
  }
}
