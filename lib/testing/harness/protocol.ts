// The channel to the supervisor. native/testing/supervisor/channel.h is the other half.
import { ORIGINS, ReportType, type Request, STEPS, HELPERS } from '../../base/enums';

/** A frame as it lies on the wire. */
interface Frame {
  type: ReportType;
  a: number;
  b: number;
  c: number;
  d: number;
  /** Of an Output frame, as much as has arrived: it is handed on in parts, so that nothing is copied. */
  payload: Buffer;
}

export type Report =
  | { type: 'started'; pid: number; recorder: number; supervisor: number }
  | { type: 'failed'; errno: number; step: (typeof STEPS)[number] }
  | { type: 'output'; bytes: Buffer }
  | { type: 'signal'; signal: number; origin: Origin; sender: number; pgid: number }
  | { type: 'delivery'; signal: number; origin: Origin; sender: number; pid: number }
  | { type: 'groupStop'; thread: number; stopped: boolean }
  | { type: 'death'; pid: number; signal: number }
  | { type: 'survivor'; pid: number }
  | { type: 'stopped'; signal: number }
  | { type: 'exited'; code: number; signal: number; coreDumped: boolean }
  | { type: 'done'; id: number; errno: number; result: number; foreground: number }
  | { type: 'lost'; helper: (typeof HELPERS)[number] | 'supervisor' }
  | { type: 'continued' | 'sessionEmpty' | 'finished' | 'hungUp' | 'ended' };

export type ReportOf<Type extends Report['type']> = Extract<Report, { type: Type }>;
type Origin = (typeof ORIGINS)[number];

export function toReport({ type, a, b, c, d, payload }: Frame): Report {
  switch (type) {
    case ReportType.Started:
      return { type: 'started', pid: a, recorder: b, supervisor: c };
    case ReportType.Failed:
      return { type: 'failed', errno: a, step: STEPS[b] ?? 'set-up' };
    case ReportType.Output:
      return { type: 'output', bytes: payload };
    case ReportType.Signal:
      return { type: 'signal', signal: a, origin: ORIGINS[b] ?? 'unknown', sender: c, pgid: d };
    case ReportType.Delivery:
      return { type: 'delivery', signal: a, origin: ORIGINS[b] ?? 'unknown', sender: c, pid: d };
    case ReportType.GroupStop:
      return { type: 'groupStop', thread: a, stopped: b !== 0 };
    case ReportType.Death:
      return { type: 'death', pid: a, signal: b };
    case ReportType.Survivor:
      return { type: 'survivor', pid: a };
    case ReportType.Stopped:
      return { type: 'stopped', signal: a };
    case ReportType.Continued:
      return { type: 'continued' };
    case ReportType.Exited:
      return { type: 'exited', code: a, signal: b, coreDumped: c !== 0 };
    case ReportType.SessionEmpty:
      return { type: 'sessionEmpty' };
    case ReportType.Finished:
      return { type: 'finished' };
    case ReportType.HungUp:
      return { type: 'hungUp' };
    case ReportType.Done:
      return { type: 'done', id: a, errno: b, result: c, foreground: d };
    case ReportType.Lost:
      return { type: 'lost', helper: HELPERS[a] ?? 'recorder' };
    case ReportType.Ended:
      return { type: 'ended' };
  }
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

  *decode(chunk: Buffer): Generator<Frame> {
    for (let at = 0; at < chunk.length;) {
      if (this.#payloadLeft > 0) {
        const payload = chunk.subarray(at, at + this.#payloadLeft);
        at += payload.length;
        this.#payloadLeft -= payload.length;
        yield { type: ReportType.Output, a: 0, b: 0, c: 0, d: 0, payload };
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
