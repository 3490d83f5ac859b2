// The channel to the supervisor. native/testing/supervisor/channel.h is the other half.
import { ReportType, type Request } from '../../base/enums';

/** A frame from the supervisor. `ReportType` says what its four numbers are. */
export interface Report {
  type: ReportType;
  a: number;
  b: number;
  c: number;
  d: number;
  /** Of an Output frame, as much as has arrived: it is handed on in parts, so that nothing is copied. */
  payload: Buffer;
}

const HEADER_SIZE = 24;
const EMPTY = Buffer.alloc(0);

export function encode(type: Request, a: number, b: number, payload: Uint8Array = EMPTY): Buffer {
  return Buffer.concat([
    new Uint8Array(Int32Array.of(type, payload.length, a, b, 0, 0).buffer),
    payload,
  ]);
}

export class Decoder {
  readonly #header = new Int32Array(HEADER_SIZE / 4);
  readonly #headerBytes = Buffer.from(this.#header.buffer);
  #filled = 0;
  #payloadLeft = 0;

  *decode(chunk: Buffer): Generator<Report> {
    for (let at = 0; at < chunk.length;) {
      if (this.#payloadLeft > 0) {
        const payload = chunk.subarray(at, at + this.#payloadLeft);
        at += payload.length;
        this.#payloadLeft -= payload.length;
        yield { type: ReportType.Output, a: this.#header[2] ?? 0, b: 0, c: 0, d: 0, payload };
        continue;
      }
      const copied = chunk.copy(this.#headerBytes, this.#filled, at);
      at += copied;
      this.#filled = (this.#filled + copied) % HEADER_SIZE;
      if (this.#filled > 0) return;
      const [type = 0, size = 0, a = 0, b = 0, c = 0, d = 0] = this.#header;
      this.#payloadLeft = size;
      if (size === 0) yield { type, a, b, c, d, payload: EMPTY };
    }
  }
}
