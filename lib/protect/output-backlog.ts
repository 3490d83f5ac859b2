// The writes that the emulator has yet to see. Keeping one costs a copy, and parsing it a hundred
// times as much, so that is put off. Nothing here waits for the emulator: a full backlog drops its oldest writes.
import { WriteFlag } from '../base/enums';
import type { Size } from '../escapes/emulator';

export interface KeptWrite extends Size {
  /** They are good until the next `stage`. */
  bytes: Uint8Array;
  flags: number;
}

/**
 * What was on the screen before a write, if the writes before it do not tell: nothing of the program's, or
 * something above the cursor, or something anywhere.
 */
export type Start = 'blank' | 'below others' | 'unknown';

/** In bytes. */
const CAPACITY = 16 * 1024 * 1024;
const WHILE_NOT_DRAWING = CAPACITY / 8;
/**
 * Its memory grows from this, because V8 counts pages that were never written too. A full collection can then fall
 * due in a small program, and `process.exit()` hangs if a compiler thread waits for one (NodePlatform::Shutdown).
 */
const FIRST_SIZE = 64 * 1024;
/** Before each write: its flags in one byte, its length in three, and the rows and the columns in two each. */
const HEADER = 8;

const dimension = (value = 0): number => Math.min(Math.max(value, 0) | 0, 0xffff);

export class OutputBacklog {
  /** Set when the oldest write does not follow on what was taken before it. Its reader clears it. */
  gap: Start | undefined = 'blank';
  #memory = Buffer.allocUnsafeSlow(FIRST_SIZE);
  #headers = new DataView(this.#memory.buffer);
  #start = 0;
  #end = 0;
  #limit = WHILE_NOT_DRAWING;
  /** The length of the staged write, or -1 if it is too long to keep. */
  #staged = 0;
  /** The window's size at the last write, as a header has it. */
  #window = 0;

  /** In bytes, with the headers. */
  get size(): number {
    return this.#end - this.#start;
  }

  /** Copies a write in, and returns its bytes. It is not kept until `commit`. */
  stage(chunk: string | Uint8Array, encoding: BufferEncoding): Uint8Array {
    const isText = typeof chunk === 'string';
    if (this.size === 0) this.#start = this.#end = 0;
    // Counting a text's bytes takes time, so it is done only if they may not fit.
    const endAtMost = this.#end + HEADER + (isText ? 3 : 1) * chunk.length;
    if (endAtMost > Math.min(this.#limit, this.#memory.length)) {
      const needed = HEADER + Buffer.byteLength(chunk, encoding);
      this.#staged = -1;
      if (needed > CAPACITY) return isText ? Buffer.from(chunk, encoding) : chunk;
      if (this.#end + needed > this.#limit) this.#makeRoom(needed);
      if (this.#end + needed > this.#memory.length) this.#grow(this.#end + needed);
    }
    const at = this.#end + HEADER;
    if (!isText) this.#memory.set(chunk, at);
    this.#staged = isText ? this.#memory.write(chunk, at, encoding) : chunk.length;
    return new Uint8Array(this.#headers.buffer, at, this.#staged);
  }

  /** Keeps the staged write. `window` is its terminal's size, if that may have changed. */
  commit(flags: number, window?: Partial<Size>): void {
    if (window) this.#window = dimension(window.columns) * 0x10000 + dimension(window.rows);
    this.#limit = flags & WriteFlag.Drawing ? CAPACITY : WHILE_NOT_DRAWING;
    if (flags & WriteFlag.ScreenChanged) this.clear('below others');
    if (this.#staged < 0) return this.clear('unknown');
    this.#headers.setUint32(this.#end, this.#staged * 256 + flags);
    this.#headers.setUint32(this.#end + 4, this.#window);
    this.#end += HEADER + this.#staged;
  }

  oldest(): KeptWrite | undefined {
    return this.size > 0 ? this.#writeAt(this.#start) : undefined;
  }

  dropOldest(): void {
    this.#start = this.#after(this.#start);
  }

  /** The newest writes: as few as add up to `size` bytes. */
  newest(size: number): KeptWrite[] {
    const writes: KeptWrite[] = [];
    for (let at = this.#start; at < this.#end; at = this.#after(at))
      if (this.#after(at) > this.#end - size) writes.push(this.#writeAt(at));
    return writes;
  }

  /** Drops every write but the staged one. */
  clear(gap: Start | undefined): void {
    this.#start = this.#end;
    this.gap = gap;
  }

  /** Keeps at most a quarter of the limit, so that it is seldom needed, and moves that to the front. */
  #makeRoom(needed: number): void {
    const room = Math.min(this.#limit / 4, CAPACITY - needed);
    if (this.size > room) this.gap = 'unknown';
    while (this.size > room) this.dropOldest();
    this.#memory.copyWithin(0, this.#start, this.#end);
    [this.#start, this.#end] = [0, this.size];
  }

  #grow(size: number): void {
    const memory = Buffer.allocUnsafeSlow(2 ** Math.ceil(Math.log2(size)));
    this.#memory.copy(memory, this.#start, this.#start, this.#end);
    this.#memory = memory;
    this.#headers = new DataView(memory.buffer);
  }

  #after(at: number): number {
    return at + HEADER + (this.#headers.getUint32(at) >>> 8);
  }

  #writeAt(at: number): KeptWrite {
    const headers = this.#headers;
    return {
      bytes: new Uint8Array(headers.buffer, at + HEADER, headers.getUint32(at) >>> 8),
      flags: headers.getUint8(at + 3),
      columns: headers.getUint16(at + 4),
      rows: headers.getUint16(at + 6),
    };
  }
}
