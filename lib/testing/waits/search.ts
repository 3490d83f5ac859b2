import type { OutputLog } from '../session/output';

/** Up to this many unconsumed bytes, all of them are searched at each arrival. */
const SMALL = 65536;
const BYTES_PER_MS = 200_000;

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
    const match = this.#pattern.exec(this.#log.text(consumed));
    if (match) this.#log.consume(match.input.slice(0, match.index + match[0].length));
    return match ?? undefined;
  }

  /** In how many milliseconds to search what `find` has put off. */
  retryIn(): number | undefined {
    const { consumed, end } = this.#log;
    return this.#searchedTo === end ? undefined : Math.ceil((end - consumed) / BYTES_PER_MS);
  }
}

export function toRegExp(pattern: string | RegExp): RegExp {
  if (typeof pattern === 'string')
    return new RegExp(pattern.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(pattern.source, pattern.flags.replace('g', ''));
}
