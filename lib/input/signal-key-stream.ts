import { Transform, type TransformCallback } from 'node:stream';
import type { SignalKey } from '../guard/raise-key';
import { KeyDecoder } from './key-decoder';

// How long the start of a sequence waits for its rest, in milliseconds. A lone ESC is nearly always
// the Escape key, and must feel immediate.
const ESCAPE_WAIT = 10;
const SEQUENCE_WAIT = 250;

/** Past this many unread bytes, no more input is taken until the consumer catches up. */
const MAX_UNREAD = 65536;

/**
 * A stream that takes the keys out of its input and hands them to `act`: DSUSP when the consumer has
 * read up to it, the others at once.
 */
export class SignalKeyStream extends Transform {
  readonly #currentKeys: () => ReadonlyMap<number, SignalKey>;
  readonly #act: (key: SignalKey) => void;
  readonly #decoder = new KeyDecoder<SignalKey>();
  /** What waits behind a DSUSP, that key first. A function is the end of the input. */
  readonly #queue: (Buffer | 'dsusp' | TransformCallback)[] = [];
  #queued = 0;
  /** The consumer has asked for more than there is. */
  #consumerWantsMore = false;
  #takeMore: TransformCallback | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(currentKeys: () => ReadonlyMap<number, SignalKey>, act: (key: SignalKey) => void) {
    super();
    this.#currentKeys = currentKeys;
    this.#act = act;
  }

  // Not _transform, which would stop seeing ^C as soon as a consumer falls behind.
  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: TransformCallback): void {
    this.#cancelTimer();
    try {
      for (const part of this.#decoder.decode(chunk, this.#currentKeys())) {
        if (typeof part === 'string' && part !== 'dsusp') this.#act(part);
        else this.#enqueue(part);
      }
    } catch (error) {
      return callback(error as Error);
    }
    if (this.#decoder.held > 0) this.#releaseLater();
    this.#takeMore = callback;
    this.#advance();
  }

  override _flush(callback: TransformCallback): void {
    this.#release();
    this.#enqueue(callback);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#cancelTimer();
    callback(error);
  }

  override read(size?: number): unknown {
    const chunk: unknown = super.read(size);
    // read(0) is the stream looking ahead, not the consumer: Node's internal/streams/readable.js.
    if (size === 0) return chunk;
    this.#consumerWantsMore =
      chunk === null || (size === undefined && this.readableLength === 0 && this.#queue.length > 0);
    if (this.#queue.length > 0 || this.#takeMore) process.nextTick(() => this.#advance());
    return chunk;
  }

  #enqueue(part: Buffer | 'dsusp' | TransformCallback): void {
    this.#queue.push(part);
    this.#queued += part.length;
    this.#advance();
  }

  #advance(): void {
    for (let part = this.#queue[0]; part && !this.destroyed; part = this.#queue[0]) {
      if (part === 'dsusp' && !this.#consumerWaits()) break;
      this.#queue.shift();
      this.#queued -= part.length;
      if (part === 'dsusp') this.#act(part);
      else if (typeof part === 'function') part();
      else this.#pass(part);
    }
    if (this.#queued + this.readableLength > MAX_UNREAD && !this.#consumerWantsMore) return;
    const takeMore = this.#takeMore;
    this.#takeMore = undefined;
    takeMore?.();
  }

  #consumerWaits(): boolean {
    if (this.readableFlowing) return this.readableLength === 0;
    // A paused stream is not read, whatever its last read found; one with this listener is read on demand.
    return (
      this.#consumerWantsMore &&
      (this.readableFlowing === null || this.listenerCount('readable') > 0)
    );
  }

  #pass(data: Buffer): void {
    this.#consumerWantsMore = false;
    this.push(data);
  }

  #releaseLater(): void {
    // The immediate lets input that is already waiting come first.
    const release = (): unknown => setImmediate(() => this.#timer === timer && this.#release());
    const timer = setTimeout(release, this.#decoder.holdsLoneEscape ? ESCAPE_WAIT : SEQUENCE_WAIT);
    this.#timer = timer;
  }

  #release(): void {
    this.#cancelTimer();
    if (this.#decoder.held > 0) this.#enqueue(this.#decoder.release());
  }

  #cancelTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
