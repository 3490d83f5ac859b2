import type { OutputLog } from '../harness/output';
import type { Pattern } from '../types';
import { type EarliestMatch, earliestMatch } from './patterns';
import { OutputView } from './output-view';

/** Up to this many unconsumed bytes, all of them are searched at each arrival. */
const SMALL = 65536;
const BYTES_PER_MS = 200_000;

interface MatchRange {
  from: number;
  to: number;
}

export interface Search {
  /** Without `now`, a long search may be put off. */
  find(now: boolean): EarliestMatch | undefined;
  /** In how many milliseconds to search what `find` has put off. */
  retryIn(): number | undefined;
  /** Consumes the output up to the end of the match, if there was one. */
  close(): void;
}

/**
 * The searches of one job's waits. Each starts where the output was consumed when its wait began, so
 * waits that overlap in time can match in any order. No two get the same bytes.
 */
export class OutputSearches {
  readonly #log: OutputLog;
  readonly #views: Record<'raw' | 'plain', OutputView>;
  /** The matches since no search was open. Those before `#settled` lie in consumed output. */
  #matches: MatchRange[] = [];
  #settled = 0;
  #open = 0;

  constructor(log: OutputLog) {
    this.#log = log;
    this.#views = { raw: new OutputView(log, false), plain: new OutputView(log, true) };
  }

  /**
   * A regular expression cannot resume, so each try covers all that the search has. To keep the total
   * linear, a long text is tried again only when it has grown by half, or after a pause in proportion
   * to its length.
   */
  open(patterns: Pattern[], view: 'raw' | 'plain'): Search {
    const log = this.#log;
    const [origin, firstMatched] = [log.consumed, this.#settled];
    let searchedTo = -1;
    let matched: MatchRange | undefined;
    const size = (): number => log.end - Math.max(origin, log.start);
    this.#open++;
    return {
      find: (now) => {
        const fresh = log.end - searchedTo;
        const due = size() <= SMALL || fresh >= Math.min(size(), log.limit) / 3;
        if (fresh === 0 || !(now || due)) return undefined;
        searchedTo = log.end;
        const found = this.#find(patterns, this.#views[view], log.end - size(), firstMatched);
        if (found) this.#matches.push((matched = { from: found.from, to: found.to }));
        return found;
      },
      retryIn: () => (searchedTo === log.end ? undefined : Math.ceil(size() / BYTES_PER_MS)),
      close: () => this.#close(matched),
    };
  }

  #find(
    patterns: Pattern[],
    view: OutputView,
    start: number,
    firstMatched: number,
  ): (MatchRange & EarliestMatch) | undefined {
    for (let [at, whole] = [start, false]; ;) {
      const text = view.read(at, whole);
      const found = earliestMatch(patterns, text);
      const end = found ? found.match.index + found.match[0].length : text.length;
      // What is decoded already will do, unless the match may go on in what is not.
      whole = end === text.length && view.stale;
      if (whole) continue;
      if (!found) return undefined;
      const [from, to] = [view.positionOf(at, found.match.index), view.positionOf(at, end)];
      const taken = this.#matches.slice(firstMatched).find((one) => one.from < to && from < one.to);
      if (!taken) return { ...found, from, to };
      at = taken.to;
    }
  }

  #close(matched: MatchRange | undefined): void {
    const log = this.#log;
    log.consumed = Math.max(log.consumed, matched?.to ?? 0);
    if (--this.#open === 0) [this.#matches, this.#settled] = [[], 0];
    while ((this.#matches[this.#settled]?.to ?? Infinity) <= log.consumed) this.#settled++;
  }
}
