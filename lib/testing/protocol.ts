// The side channel to the supervisor. native/supervisor/channel.h is the other half, and says what
// each frame carries.

export enum Request {
  Start,
  Kill,
  Write,
  Press,
  Foreground,
  Background,
  HangUp,
  Sync,
}

export enum Report {
  Started,
  Failed,
  Output,
  Signal,
  Stopped,
  Continued,
  Exited,
  Finished,
  HungUp,
  Done,
  Lost,
  Ended,
}

export const IN_BACKGROUND = 1;
export const ORPHANED = 2;
export const STEPS = ['set-up', 'chdir', 'exec'] as const;
export const ORIGINS = ['kernel', 'process', 'harness', 'unknown'] as const;
export const MAX_INPUT = 65536;

export interface Frame {
  type: Report;
  a: number;
  b: number;
  c: number;
  /** Of an Output frame, as much as has arrived: it is handed on in parts, so that nothing is copied. */
  payload: Buffer;
}

const HEADER_SIZE = 20;
const EMPTY = Buffer.alloc(0);

export function encode(type: Request, a: number, b: number, payload: Uint8Array = EMPTY): Buffer {
  return Buffer.concat([
    new Uint8Array(Int32Array.of(type, payload.length, a, b, 0).buffer),
    payload,
  ]);
}

export class Decoder {
  readonly #header = new Int32Array(HEADER_SIZE / 4);
  readonly #headerBytes = Buffer.from(this.#header.buffer);
  #filled = 0;
  #payloadLeft = 0;

  *decode(chunk: Buffer): Generator<Frame> {
    for (let at = 0; at < chunk.length;) {
      if (this.#payloadLeft > 0) {
        const payload = chunk.subarray(at, at + this.#payloadLeft);
        at += payload.length;
        this.#payloadLeft -= payload.length;
        yield { type: Report.Output, a: 0, b: 0, c: 0, payload };
        continue;
      }
      const copied = chunk.copy(this.#headerBytes, this.#filled, at);
      at += copied;
      this.#filled = (this.#filled + copied) % HEADER_SIZE;
      if (this.#filled > 0) return;
      const [type = 0, size = 0, a = 0, b = 0, c = 0] = this.#header;
      this.#payloadLeft = size;
      if (size === 0) yield { type, a, b, c, payload: EMPTY };
    }
  }
}
