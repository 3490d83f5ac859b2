// Cuts a terminal's output or input into text and escape sequences, as ECMA-48 has them in sections 5.3
// to 5.6. native/escapes/scanner.h does the same for the guards, whose handlers cannot call JavaScript.

export const ESC = 0x1b;
const [BEL, CAN, SUB, BACKSLASH, DEL] = [0x07, 0x18, 0x1a, 0x5c, 0x7f];

export enum State {
  /** After ESC. */
  Escape,
  /** After ESC and a byte such as `(`. */
  Intermediate,
  /** In a control sequence, which begins with `ESC [`. */
  Control,
  /** In a string, such as a title or an image. */
  String,
  /** The byte was the sequence's last. */
  Complete,
  /** The byte has no place in the sequence. */
  Broken,
}

/** The state after one more byte of a sequence. */
export function nextState(state: State, byte: number): State {
  if (state === State.String) {
    if (byte === BEL) return State.Complete;
    return byte === ESC || byte === CAN || byte === SUB ? State.Broken : state;
  }
  if (byte < 0x20 || byte >= DEL) return State.Broken;
  if (state === State.Control) return byte < 0x40 ? state : State.Complete;
  if (byte < 0x30) return State.Intermediate;
  if (state === State.Intermediate) return State.Complete;
  if (byte === 0x5b) return State.Control;
  return ']P^_X'.includes(String.fromCharCode(byte)) ? State.String : State.Complete;
}

/** Reads the sequence whose ESC is at `start`. Its state is that in which it was left, if it is not complete. */
export function scanSequence(bytes: Uint8Array, start: number): { end: number; state: State } {
  let state = State.Escape;
  let end = start + 1;
  for (; end < bytes.length && state !== State.Complete; end++) {
    const next = nextState(state, bytes[end] as number);
    if (next !== State.Broken) state = next;
    else if (state === State.String && bytes[end] === ESC && bytes[end + 1] === BACKSLASH)
      [state, end] = [State.Complete, end + 1];
    else break;
  }
  return { end, state };
}

/** A run of text, or one escape sequence. */
export interface Token {
  /** A character for each byte. */
  text: string;
  /**
   * A sequence without its ESC and its parameters: '[?h' for `ESC [ ? 25 h`, '7' for `ESC 7`, and ']' for
   * a title. It is '' for one that is incomplete or malformed, and `undefined` for text.
   */
  name: string | undefined;
  /** A control sequence's parameters. An empty one is 0. */
  numbers: number[];
}

/** xterm.js takes no more, and xterm only 30 (NPARAM in its ptyx.h). */
const MAX_PARAMETERS = 32;

function sequenceToken(text: string, state: State): Token {
  if (state !== State.Complete) return { text, name: '', numbers: [] };
  const kind = nextState(State.Escape, text.charCodeAt(1));
  if (kind !== State.Control)
    return { text, name: text.slice(1, kind === State.String ? 2 : undefined), numbers: [] };
  const [, prefix, parameters = '', suffix] = /^.(\[[<-?]?)([0-;]*)([ -/]*.)$/.exec(text) ?? [];
  const numbers = parameters.split(';', MAX_PARAMETERS).map((part) => parseInt(part) || 0);
  return prefix ? { text, name: prefix + suffix, numbers } : { text, name: '', numbers: [] };
}

/** The token that begins at `start`. */
export function tokenAt(bytes: Buffer, start: number): Token {
  if (bytes[start] === ESC) {
    const { end, state } = scanSequence(bytes, start);
    return sequenceToken(bytes.toString('latin1', start, end), state);
  }
  const text = bytes.toString('latin1', start, findEscape(bytes, start));
  return { text, name: undefined, numbers: [] };
}

export function* tokenize(input: Uint8Array): Generator<Token> {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  for (let at = 0, token; at < bytes.length; at += token.text.length)
    yield (token = tokenAt(bytes, at));
}

/** The place of the next ESC, or the end. */
function findEscape(bytes: Buffer, from: number): number {
  // In coloured output it is near, and `indexOf` costs as much as a few dozen bytes.
  const near = Math.min(from + 32, bytes.length);
  for (let at = from; at < near; at++) if (bytes[at] === ESC) return at;
  const at = bytes.indexOf(ESC, near);
  return at < 0 ? bytes.length : at;
}

/** In bytes. A longer sequence that is split is passed over, and a longer string loses its middle. */
const [MAX_SPLIT, MAX_SPLIT_STRING] = [256, 4096];

/** The sequence is `bytes` from `start` to `end`, and `rest` more bytes follow it in its chunk. */
type Visit = (bytes: Buffer, start: number, end: number, rest: number) => void;

/** Finds the sequences in a terminal's output, however it is split. */
export class SequenceStream {
  #head: Buffer | undefined;

  get inSequence(): boolean {
    return this.#head !== undefined;
  }

  /** Calls `visit` for each complete sequence. */
  write(chunk: Buffer, visit: Visit): void {
    const bytes = this.#head ? Buffer.concat([this.#head, chunk]) : chunk;
    this.#head = undefined;
    for (let start = findEscape(bytes, 0); start < bytes.length;) {
      const { end, state } = scanSequence(bytes, start);
      let next = end;
      if (state === State.Complete) {
        visit(bytes, start, end, bytes.length - end);
      } else if (state !== State.String) {
        next = this.#readOn(bytes, start, visit);
      } else if (end + Number(bytes[end] === ESC) === bytes.length) {
        const kept = bytes.subarray(start, Math.min(end, start + MAX_SPLIT_STRING));
        return void (this.#head = Buffer.concat([kept, bytes.subarray(end)]));
      }
      start = findEscape(bytes, next);
    }
  }

  /** A terminal acts on a control character in the middle of a sequence, and then reads on. */
  #readOn(bytes: Buffer, start: number, visit: Visit): number {
    const kept = [ESC];
    let [at, state] = [start + 1, State.Escape];
    for (; at < bytes.length && state < State.Complete && kept.length < MAX_SPLIT; at++) {
      const byte = bytes[at] as number;
      if (byte === ESC || byte === CAN || byte === SUB || byte > DEL) return at;
      if (byte < 0x20 || byte === DEL) continue;
      const next = nextState(state, byte);
      // No program writes a control character between the two bytes that open a string.
      if (next === State.String) return at;
      kept.push(byte);
      state = next;
    }
    if (state === State.Complete) visit(Buffer.from(kept), 0, kept.length, bytes.length - at);
    else if (at === bytes.length) this.#head = Buffer.from(kept);
    return at;
  }
}
