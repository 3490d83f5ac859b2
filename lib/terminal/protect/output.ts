// Shows the addon what the program writes to its terminal, and draws that again after `fg`.
import { isatty, WriteStream } from 'node:tty';
import { addon } from '../../base';
import { tcgetwinsize } from '../../termios';
import { isNode } from '../node/other-runtimes';
import { undoAll, type Unwrap, wrap } from '../node/wrap';
import { History } from './history';
import { pictureOf } from './repaint';

/** As native/addon/guard/stream_calls.cc numbers them. */
enum Drawing {
  PlainText,
  Drawing,
  Overwritten,
}

const ESC = 0x1b;
const NOTHING = new Uint8Array(0);

interface Chunk {
  chunk: string | Uint8Array;
  encoding: BufferEncoding;
}
type Write = [Chunk['chunk'], Chunk['encoding'], done: unknown];

/** The standard streams that are terminals. */
export const screens = (): WriteStream[] =>
  (['stdout', 'stderr'] as const).flatMap((name, index) =>
    isatty(index + 1) ? process[name] : [],
  );

function isStillWriting(stream: object): boolean {
  return Boolean((stream as { _handle?: { writeQueueSize?: number } })._handle?.writeQueueSize);
}

/** What the follower needs of protect(). */
export interface Protector {
  /** The guard's id, or 0 while there is none. */
  readonly id: number;
  concerns(stream: object): boolean;
  /** Makes the guard, if there is none yet. */
  engage(): void;
}

export class OutputFollower {
  readonly stop: Unwrap;
  readonly #protector: Protector;
  readonly #history = new History();
  #drawing = false;
  /** The program is being asked to draw, so what it writes now takes the place of a repaint. */
  #asking = false;

  constructor(protector: Protector) {
    this.#protector = protector;
    this.stop = isNode ? this.#watchNodeStreams() : this.#watchStandardStreams();
  }

  /** Takes in a change that no write has shown, and repaints if that is due. */
  update(): void {
    this.#note(NOTHING);
    addon().endWrite();
  }

  /** Runs `ask`, and repaints unless that makes the program draw. */
  redraw(ask: () => void): void {
    this.#asking = true;
    try {
      ask();
    } finally {
      this.#asking = false;
    }
    this.update();
  }

  // Beneath write(), which programs mock and bind, and which a corked stream only queues.
  #watchNodeStreams(): Unwrap {
    const { prototype } = WriteStream;
    return undoAll(
      wrap(prototype, '_write', (stream: WriteStream, args: Write, call) => {
        const { 0: chunk, 1: encoding, 2: done } = args;
        // Text is handed on as the bytes that we made of it, so that it is encoded only once.
        return this.#follow(stream, chunk, encoding, (bytes) =>
          bytes && typeof chunk === 'string' ? call([bytes, 'buffer' as 'utf8', done]) : call(),
        );
      }),
      wrap(prototype, '_writev', (stream: WriteStream, [chunks]: [Chunk[]], call) => {
        const parts = chunks.map(({ chunk, encoding }) =>
          typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
        );
        return this.#follow(stream, Buffer.concat(parts), 'utf8', () => call());
      }),
    );
  }

  // The other runtimes' write() goes straight to the descriptor.
  #watchStandardStreams(): Unwrap {
    const watch = (stream: WriteStream): Unwrap =>
      wrap(stream, 'write', (_, [chunk, encoding]: unknown[], call) => {
        if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) return call();
        const known = typeof encoding === 'string' && Buffer.isEncoding(encoding);
        return this.#follow(stream, chunk, known ? encoding : 'utf8', () => call());
      });
    return undoAll(...screens().map(watch));
  }

  /** Runs `write`, with the chunk's bytes if the stream is on our terminal. */
  #follow(
    stream: WriteStream,
    chunk: Chunk['chunk'],
    encoding: BufferEncoding,
    write: (bytes?: Uint8Array) => unknown,
  ): unknown {
    if (!this.#protector.concerns(stream)) return write();
    try {
      return write(this.#note(this.#history.add(chunk, encoding)));
    } finally {
      addon().endWrite();
      // Only a write that signals have cut short is finished later.
      if (isStillWriting(stream)) this.#history.spareLast();
    }
  }

  #note(bytes: Uint8Array): Uint8Array {
    const protector = this.#protector;
    if (!protector.id && bytes.includes(ESC)) protector.engage();
    const { id } = protector;
    if (!id) return bytes;
    let state: Drawing = addon().beginWrite(id, bytes);
    for (; state === Drawing.Overwritten; state = addon().beginWrite(id, bytes)) {
      if (this.#drawing && !this.#asking) this.#repaint(id, bytes.length);
    }
    if (state === Drawing.Drawing && !this.#drawing) this.#history.restart(bytes.length);
    this.#drawing = state === Drawing.Drawing;
    return bytes;
  }

  /** `unwritten` is the number of bytes at the history's end that the terminal has yet to get. */
  #repaint(id: number, unwritten: number): void {
    const fd = addon().guardDescriptor(id);
    if (!isatty(fd)) return;
    const { rows } = tcgetwinsize(fd);
    const picture = pictureOf(this.#history.text(unwritten), this.#history.whole, rows || 24);
    addon().repaint(id, Buffer.from(picture, 'latin1'));
  }
}
