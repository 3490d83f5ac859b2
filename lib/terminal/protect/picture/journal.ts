// The writes that the emulator has yet to see. Keeping one costs a copy, and parsing it a hundred
// times as much, so that is put off.

export interface Entry {
  bytes: Uint8Array;
  facts: number;
  rows: number;
  columns: number;
}

/** Holds entries one after another, each as a header and its bytes. */
interface Slab {
  buffer: Buffer;
  /** Where the oldest entry that is still kept begins. */
  start: number;
  end: number;
  count: number;
  reusable: boolean;
}

const SLAB = 1024 * 1024;
/** The room after a long write, for the short ones that come between such. */
const SLACK = 32 * 1024;
/** The facts in one byte, the length in three, and the rows and the columns in two each. */
const HEADER = 8;
/** No longer write is kept. */
const MAX_WRITE = 0xffffff;

function entryAt({ buffer }: Slab, at: number): Entry {
  const length = buffer.readUIntLE(at + 1, 3);
  return {
    bytes: new Uint8Array(buffer.buffer, buffer.byteOffset + at + HEADER, length),
    facts: buffer.readUInt8(at),
    rows: buffer.readUInt16LE(at + 4),
    columns: buffer.readUInt16LE(at + 6),
  };
}

export class Journal {
  /** The size of the entries. */
  size = 0;
  /** The size of the slabs that hold them. */
  memory = 0;
  readonly #slabs: Slab[] = [];
  /** So that a flood allocates nothing. */
  #spare: Buffer | undefined;
  /** The length of the staged write, or -1 if it is too long. */
  #staged = 0;

  /** Copies a write in, and returns its bytes. It is no entry until `commit`. */
  stage(chunk: string | Uint8Array, encoding: BufferEncoding): Uint8Array {
    const isText = typeof chunk === 'string';
    let slab = this.#slabs.at(-1);
    const room = slab ? slab.buffer.length - slab.end - HEADER : -1;
    // Counting a text's bytes takes time, so it is done only if they may not fit.
    if (!slab || (isText ? 3 : 1) * chunk.length > room) {
      const length = Buffer.byteLength(chunk, encoding);
      this.#staged = -1;
      if (length > MAX_WRITE) return isText ? Buffer.from(chunk, encoding) : chunk;
      if (!slab || length > room) slab = this.#addSlab(length);
    }
    const { buffer } = slab;
    const at = slab.end + HEADER;
    if (!isText) buffer.set(chunk, at);
    this.#staged = isText ? buffer.write(chunk, at, encoding) : chunk.length;
    return new Uint8Array(buffer.buffer, buffer.byteOffset + at, this.#staged);
  }

  /** Returns false if the staged write was too long to keep. */
  commit(facts: number, rows: number, columns: number): boolean {
    const slab = this.#slabs.at(-1);
    if (!slab || this.#staged < 0) return false;
    slab.buffer.writeUInt32LE(this.#staged * 256 + facts, slab.end);
    slab.buffer.writeUInt32LE(columns * 65536 + rows, slab.end + 4);
    slab.end += HEADER + this.#staged;
    slab.count++;
    this.size += HEADER + this.#staged;
    return true;
  }

  /** Leaves the bytes of the last write as they are for good. */
  spareLast(): void {
    const slab = this.#slabs.at(-1);
    if (slab) slab.reusable = false;
  }

  oldest(): Entry | undefined {
    const slab = this.#slabs.find(({ start, end }) => start < end);
    return slab && entryAt(slab, slab.start);
  }

  /** The newest entries: as few as add up to `size` bytes. */
  newest(size: number): Entry[] {
    const entries: Entry[] = [];
    let toSkip = this.size - size;
    for (const slab of this.#slabs) {
      const passed = slab.end - slab.start <= toSkip;
      if (passed) toSkip -= slab.end - slab.start;
      for (let at = slab.start, length; !passed && at < slab.end; at += length) {
        length = HEADER + slab.buffer.readUIntLE(at + 1, 3);
        if ((toSkip -= length) < 0) entries.push(entryAt(slab, at));
      }
    }
    return entries;
  }

  /** The size of the entries in the oldest slab, and of an average one of them. */
  oldestSlab(): { size: number; average: number } {
    const { start = 0, end = 0, count = 1 } = this.#slabs[0] ?? {};
    return { size: end - start, average: end / count };
  }

  /** Drops the oldest entries, which must add up to `size` bytes. */
  drop(size: number): void {
    this.size -= size;
    for (let slab = this.#slabs[0], left = size; slab; slab = this.#slabs[0]) {
      const part = Math.min(left, slab.end - slab.start);
      slab.start += part;
      left -= part;
      // The last one stays, as it may hold the staged write.
      if (slab.start < slab.end || this.#slabs.length === 1) return;
      this.#slabs.shift();
      this.memory -= slab.buffer.length;
      if (slab.reusable && slab.buffer.length === SLAB) this.#spare = slab.buffer;
    }
  }

  dropOldest(): void {
    this.drop(HEADER + (this.oldest()?.bytes.length ?? -HEADER));
  }

  #addSlab(length: number): Slab {
    // A long write gets a slab that is made to measure, so that little room is wasted.
    const long = length > SLAB / 4;
    const buffer = (!long && this.#spare) || Buffer.allocUnsafeSlow(long ? length + SLACK : SLAB);
    if (!long) this.#spare = undefined;
    const slab = { buffer, start: 0, end: 0, count: 0, reusable: true };
    this.#slabs.push(slab);
    this.memory += buffer.length;
    return slab;
  }
}
