import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';

/** Room for what lies past the limit between `append` and `trim`. */
const MAX_APPEND = 256 * 1024;
/** Few steps, because each one copies, and pages cost nothing until they are written. */
const RING_SIZES = [4 * 1024, 256 * 1024, 32 * 1024 * 1024];

/**
 * The last `limit` bytes of a job's output, as valid UTF-8. Positions count bytes from its very start.
 * They lie in a ring, because strings would keep the garbage collector busy during a flood.
 */
export class OutputLog {
  /** The position of the first byte that is kept. */
  start = 0;
  end = 0;
  /** The position up to which waits have matched. */
  consumed = 0;
  readonly #decoder = new StringDecoder('utf8');
  #midCharacter = false;
  #all = { start: 0, end: 0, text: '' };
  #ring = Buffer.alloc(0);

  constructor(readonly limit: number) {}

  /** Adds bytes, or with none, the last incomplete character. Call `trim` once waits have seen them. */
  append(bytes?: Buffer): void {
    let valid = bytes;
    if (!valid || this.#midCharacter || !isUtf8(valid)) {
      valid = Buffer.from(bytes ? this.#decoder.write(bytes) : this.#decoder.end());
      this.#midCharacter = (bytes?.at(-1) ?? 0) >= 0x80;
    }
    const needed = this.end - this.start + valid.length;
    if (needed > this.#ring.length) {
      const kept = this.#parts(this.start, this.end);
      const size = RING_SIZES.find((one) => one >= needed) ?? Infinity;
      this.#ring = Buffer.allocUnsafeSlow(
        Math.max(Math.min(size, this.limit + MAX_APPEND), needed),
      );
      this.end = this.start;
      for (const part of kept) this.#write(part);
    }
    this.#write(valid);
  }

  trim(): void {
    this.start = this.boundary(this.end - this.limit);
    this.consumed = Math.max(this.consumed, this.start);
  }

  /** All the kept text. It is decoded once, however often it is asked for. */
  all(): string {
    const { start, end, text } = this.#all;
    if (start !== this.start || end !== this.end) {
      const whole = start === this.start ? text + this.text(end) : this.text(0);
      this.#all = { start: this.start, end: this.end, text: whole };
    }
    return this.#all.text;
  }

  /** The kept text between two positions. */
  text(from: number, to = this.end): string {
    return this.bytes(from, to).toString();
  }

  /** The same as bytes, which are good until the next `append`. */
  bytes(from: number, to = this.end): Buffer {
    const parts = this.#parts(this.boundary(from), this.boundary(to));
    return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
  }

  /** The first position from this one on at which a kept character starts. */
  boundary(position: number): number {
    let at = Math.max(position, this.start);
    while (at < this.end && ((this.#ring[at % this.#ring.length] ?? 0) & 0xc0) === 0x80) at++;
    return at;
  }

  #write(bytes: Buffer): void {
    let done = 0;
    for (const part of this.#parts(this.end, this.end + bytes.length))
      done += bytes.copy(part, 0, done);
    this.end += done;
  }

  /** Where a range lies in the ring: in one piece, or in two if it wraps. */
  #parts(from: number, to: number): Buffer[] {
    if (to <= from) return [];
    const offset = from % this.#ring.length;
    const first = this.#ring.subarray(offset, offset + to - from);
    const rest = to - from - first.length;
    return rest > 0 ? [first, this.#ring.subarray(0, rest)] : [first];
  }
}
