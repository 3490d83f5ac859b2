// Shows the addon what the program writes to its terminal, and draws that again after `fg`.
import type { WriteStream } from 'node:tty';
import { addon } from '../base';
import { tcgetwinsize } from '../termios';
import { tty } from './builtins';
import { History } from './history';
import { pictureOf } from './repaint';
import { undoAll, type Unwrap, wrap } from './wrap';

/** As native/addon/guard/stream_calls.cc numbers them. */
const DRAWING = 1;
const OVERWRITTEN = 2;

const ESC = 0x1b;
const NOTHING = new Uint8Array(0);

interface Chunk {
  chunk: string | Uint8Array;
  encoding: BufferEncoding;
}
type Write = [Chunk['chunk'], Chunk['encoding'], done: unknown];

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

  // Beneath write(), which programs mock and bind, and which a corked stream only queues.
  constructor(protector: Protector) {
    this.#protector = protector;
    const { prototype } = tty().WriteStream;
    this.stop = undoAll(
      wrap(prototype, '_write', (stream: WriteStream, args: Write, call) => {
        if (!protector.concerns(stream)) return call();
        const { 0: chunk, 1: encoding, 2: done } = args;
        try {
          const bytes = this.#note(this.#history.add(chunk, encoding));
          // Text is handed on as the bytes that we made of it, so that it is encoded only once.
          return typeof chunk === 'string' ? call([bytes, 'buffer' as 'utf8', done]) : call();
        } finally {
          // Only a write that signals have cut short is finished later.
          if (isStillWriting(stream)) this.#history.spareLast();
          addon().endWrite();
        }
      }),
      wrap(prototype, '_writev', (stream: WriteStream, [chunks]: [Chunk[]], call) => {
        if (!protector.concerns(stream)) return call();
        const parts = chunks.map(({ chunk, encoding }) =>
          typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
        );
        try {
          this.#note(this.#history.add(Buffer.concat(parts), 'utf8'));
          return call();
        } finally {
          addon().endWrite();
        }
      }),
    );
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

  #note(bytes: Uint8Array): Uint8Array {
    const protector = this.#protector;
    if (!protector.id && bytes.includes(ESC)) protector.engage();
    const { id } = protector;
    if (!id) return bytes;
    let state = addon().beginWrite(id, bytes);
    for (; state === OVERWRITTEN; state = addon().beginWrite(id, bytes)) {
      if (this.#drawing && !this.#asking) this.#repaint(id, bytes.length);
    }
    if (state === DRAWING && !this.#drawing) this.#history.restart(bytes.length);
    this.#drawing = state === DRAWING;
    return bytes;
  }

  /** `unwritten` is the number of bytes at the history's end that the terminal has yet to get. */
  #repaint(id: number, unwritten: number): void {
    const fd = addon().guardDescriptor(id);
    if (!tty().isatty(fd)) return;
    const { rows } = tcgetwinsize(fd);
    const picture = pictureOf(this.#history.text(unwritten), this.#history.whole, rows || 24);
    addon().repaint(id, Buffer.from(picture, 'latin1'));
  }
}
