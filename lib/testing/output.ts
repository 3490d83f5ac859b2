import { StringDecoder } from 'node:string_decoder';

/** Smaller pieces are joined, so that output that trickles costs no more memory than a flood. */
const PIECE = 4096;

/** The last `limit` characters of a job's output. Positions count from its very start. */
export class OutputLog {
  readonly limit: number;
  /** The position of the first character that is kept. */
  start = 0;
  end = 0;
  /** The position up to which waits have matched. */
  consumed = 0;
  readonly #decoder = new StringDecoder('utf8');
  readonly #pieces: string[] = [];

  constructor(limit: number) {
    this.limit = limit;
  }

  /** Adds bytes, or with none, the last incomplete character. Call `trim` once waits have seen them. */
  append(bytes?: Buffer): void {
    const text = bytes ? this.#decoder.write(bytes) : this.#decoder.end();
    const small = (this.#pieces.at(-1)?.length ?? PIECE) < PIECE;
    this.#pieces.push(small ? [this.#pieces.pop(), text].join('') : text);
    this.end += text.length;
  }

  trim(): void {
    while (this.end - this.start > this.limit) {
      const first = this.#pieces.shift() ?? '';
      let excess = Math.min(first.length, this.end - this.start - this.limit);
      // Never half of a surrogate pair.
      if ((first.codePointAt(excess - 1) ?? 0) > 0xffff) excess++;
      if (excess < first.length) this.#pieces.unshift(first.slice(excess));
      this.start += excess;
    }
    this.consumed = Math.max(this.consumed, this.start);
  }

  /** The kept text from a position on. */
  from(position: number): string {
    let index = this.#pieces.length;
    let offset = this.end;
    while (index > 0 && offset > position) offset -= this.#pieces[--index]?.length ?? 0;
    return this.#pieces
      .slice(index)
      .join('')
      .slice(Math.max(0, position - offset));
  }
}

/** Up to this many unconsumed characters, all of them are searched at each arrival. */
const SMALL = 65536;
const CHARACTERS_PER_MS = 200_000;

/**
 * One wait's search. A regular expression cannot resume, so each try covers all that is unconsumed.
 * To keep the total linear, a long text is tried again only when it has grown by half, or after a
 * pause in proportion to its length.
 */
export class OutputSearch {
  readonly #log: OutputLog;
  readonly #pattern: RegExp;
  #searchedTo = -1;

  constructor(log: OutputLog, pattern: string | RegExp) {
    this.#log = log;
    this.#pattern = toRegExp(pattern);
  }

  find(now: boolean): RegExpMatchArray | undefined {
    const { consumed, end, limit } = this.#log;
    const fresh = end - this.#searchedTo;
    const due = end - consumed <= SMALL || fresh >= Math.min(end - consumed, limit) / 3;
    if (fresh === 0 || !(now || due)) return undefined;
    this.#searchedTo = end;
    const match = this.#pattern.exec(this.#log.from(consumed));
    if (match) this.#log.consumed += match.index + match[0].length;
    return match ?? undefined;
  }

  /** In how many milliseconds to search what `find` has put off. */
  retryIn(): number | undefined {
    const { consumed, end } = this.#log;
    return this.#searchedTo === end ? undefined : Math.ceil((end - consumed) / CHARACTERS_PER_MS);
  }
}

export function toRegExp(pattern: string | RegExp): RegExp {
  if (typeof pattern === 'string')
    return new RegExp(pattern.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(pattern.source, pattern.flags.replace('g', ''));
}
