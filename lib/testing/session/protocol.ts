// The side channel to the supervisor. native/supervisor/channel.h is the other half, and says what
// each frame carries.

export enum Request {
  SetUp,
  Start,
  Kill,
  Write,
  Press,
  Foreground,
  Background,
  HangUp,
  Sync,
}

/** The types of the frames that come back. */
enum Sent {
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
  Delivery,
  GroupStop,
  Death,
  Outlived,
  Vacated,
}

export const IN_BACKGROUND = 1;
export const ORPHANED = 2;
export const TRACED = 4;
export const DESCENDANTS = 8;
export const LEADER = 16;
const STEPS = ['set-up', 'chdir', 'exec', 'trace', 'descendants'] as const;
const VICTIMS = ['witness', 'tracer', 'reaper'] as const;
export const ORIGINS = ['kernel', 'process', 'harness', 'unknown'] as const;
export const MAX_INPUT = 65536;
export const UNOBSERVABLE = 1;

/** A frame as it lies on the wire. */
interface Frame {
  type: Sent;
  a: number;
  b: number;
  c: number;
  d: number;
  /** Of an Output frame, as much as has arrived: it is handed on in parts, so that nothing is copied. */
  payload: Buffer;
}

export type Report =
  | { type: 'started'; pid: number; witness: number; supervisor: number }
  | { type: 'failed'; errno: number; step: (typeof STEPS)[number] }
  | { type: 'output'; bytes: Buffer }
  | { type: 'signal'; signal: number; origin: Origin; sender: number; pgid: number }
  | { type: 'delivery'; signal: number; origin: Origin; sender: number; pid: number }
  | { type: 'groupStop'; thread: number; stopped: boolean }
  | { type: 'death'; pid: number; signal: number }
  | { type: 'outlived'; pid: number }
  | { type: 'stopped'; signal: number }
  | { type: 'exited'; code: number; signal: number; coreDumped: boolean }
  | { type: 'done'; id: number; errno: number; result: number; foreground: number }
  | { type: 'lost'; victim: (typeof VICTIMS)[number] | 'supervisor' }
  | { type: 'continued' | 'vacated' | 'finished' | 'hungUp' | 'ended' };

export type ReportOf<Type extends Report['type']> = Extract<Report, { type: Type }>;
type Origin = (typeof ORIGINS)[number];

export function toReport({ type, a, b, c, d, payload }: Frame): Report {
  switch (type) {
    case Sent.Started:
      return { type: 'started', pid: a, witness: b, supervisor: c };
    case Sent.Failed:
      return { type: 'failed', errno: a, step: STEPS[b] ?? 'set-up' };
    case Sent.Output:
      return { type: 'output', bytes: payload };
    case Sent.Signal:
      return { type: 'signal', signal: a, origin: ORIGINS[b] ?? 'unknown', sender: c, pgid: d };
    case Sent.Delivery:
      return { type: 'delivery', signal: a, origin: ORIGINS[b] ?? 'unknown', sender: c, pid: d };
    case Sent.GroupStop:
      return { type: 'groupStop', thread: a, stopped: b !== 0 };
    case Sent.Death:
      return { type: 'death', pid: a, signal: b };
    case Sent.Outlived:
      return { type: 'outlived', pid: a };
    case Sent.Stopped:
      return { type: 'stopped', signal: a };
    case Sent.Continued:
      return { type: 'continued' };
    case Sent.Exited:
      return { type: 'exited', code: a, signal: b, coreDumped: c !== 0 };
    case Sent.Vacated:
      return { type: 'vacated' };
    case Sent.Finished:
      return { type: 'finished' };
    case Sent.HungUp:
      return { type: 'hungUp' };
    case Sent.Done:
      return { type: 'done', id: a, errno: b, result: c, foreground: d };
    case Sent.Lost:
      return { type: 'lost', victim: VICTIMS[a] ?? 'witness' };
    case Sent.Ended:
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
        yield { type: Sent.Output, a: 0, b: 0, c: 0, d: 0, payload };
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
