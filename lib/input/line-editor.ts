// Edits a line as canonical mode does, for the systems whose own line is too short.
import type { CharName } from '../termios';

export type EditingKeys = Partial<Record<CharName, number | undefined>>;

const NEWLINE = 0x0a;
const isBlank = (byte: number | undefined): boolean => byte === 0x20 || byte === 0x09;

export class LineEditor {
  readonly #keys: EditingKeys;
  readonly #limit: number;
  #line: number[] = [];
  #literal = false;

  /** Like Linux in termios(3), it drops what is typed past `limit` bytes, but takes the line's end. */
  constructor(keys: EditingKeys, limit: number) {
    this.#keys = keys;
    this.#limit = limit;
  }

  clear(): void {
    this.#line = [];
    this.#literal = false;
  }

  /** Takes one typed byte. Returns what a read would give now, which is empty at the end of input. */
  type(byte: number): Buffer | undefined {
    const { erase, erase2, werase, kill, eof, lnext } = this.#keys;
    const literal = this.#literal;
    this.#literal = !literal && byte === lnext;
    if (literal) this.#add(byte);
    else if (byte === erase || byte === erase2) this.#eraseCharacter();
    else if (byte === werase) this.#eraseWord();
    else if (byte === kill) this.clear();
    else if (byte === NEWLINE) return Buffer.from([...this.#line.splice(0), byte]);
    else if (byte === eof) return Buffer.from(this.#line.splice(0));
    else if (byte !== lnext) this.#add(byte);
    return undefined;
  }

  #add(byte: number): void {
    if (this.#line.length < this.#limit) this.#line.push(byte);
  }

  #eraseCharacter(): void {
    // All of a UTF-8 sequence.
    while (((this.#line.pop() ?? 0) & 0xc0) === 0x80);
  }

  #eraseWord(): void {
    while (isBlank(this.#line.at(-1))) this.#line.pop();
    while (this.#line.length > 0 && !isBlank(this.#line.at(-1))) this.#line.pop();
  }
}
