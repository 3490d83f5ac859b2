/** A slab takes chunks until it holds this much. It is little, so that both stay in the processor's cache. */
const SLAB = 128 * 1024;
/** A chunk that may need more room than this is not kept. */
const MAX_CHUNK = 8 * 1024 * 1024;

const EMPTY: Buffer = Buffer.alloc(0);

/** The recent output to a terminal, from the line on which the program began to draw. */
export class History {
  /** False if the start has been dropped. */
  whole = true;
  /** Filled by turns, so that a flood allocates nothing. */
  #slabs: [current: Buffer, previous: Buffer] = [EMPTY, EMPTY];
  /** What is kept of the previous slab. */
  #older = EMPTY;
  #from = 0;
  #to = 0;

  /** Adds a chunk, and returns its bytes. They stay as they are until the next chunk but one. */
  add(chunk: string | Uint8Array, encoding: BufferEncoding): Uint8Array {
    const isText = typeof chunk === 'string';
    const most = isText ? 3 * chunk.length : chunk.length;
    if (most > MAX_CHUNK) {
      this.whole = false;
      this.#older = EMPTY;
      this.#from = this.#to;
      return isText ? Buffer.from(chunk, encoding) : chunk;
    }
    if (this.#to >= SLAB || this.#to + most > this.#slabs[0].length) this.#turn(SLAB + most);
    const slab = this.#slabs[0];
    const start = this.#to;
    if (!isText) slab.set(chunk, start);
    this.#to += isText ? slab.write(chunk, start, encoding) : chunk.length;
    return new Uint8Array(slab.buffer, slab.byteOffset + start, this.#to - start);
  }

  /** Leaves the bytes of the last chunk as they are for good. */
  spareLast(): void {
    this.#slabs[0] = Buffer.from(this.#slabs[0].subarray(0, this.#to));
  }

  /** Drops the lines that were finished before the last `size` bytes. */
  restart(size: number): void {
    if (size > this.#to - this.#from) return;
    const before = this.#slabs[0].subarray(this.#from, this.#to - size);
    const [newer, older] = [before.lastIndexOf('\n'), this.#older.lastIndexOf('\n')];
    this.#from += newer + 1;
    this.#older = newer >= 0 ? EMPTY : this.#older.subarray(older + 1);
    this.whole ||= newer >= 0 || older >= 0;
  }

  /** All but the last `size` bytes, a character a byte. */
  text(size = 0): string {
    const newer = this.#slabs[0].toString('latin1', this.#from, this.#to - size);
    return this.#older.toString('latin1') + newer;
  }

  #turn(room: number): void {
    const [full, free] = this.#slabs;
    this.whole &&= this.#older.length === 0;
    this.#older = full.subarray(this.#from, this.#to);
    this.#slabs = [free.length < room ? Buffer.allocUnsafeSlow(2 * room) : free, full];
    this.#from = this.#to = 0;
  }
}
