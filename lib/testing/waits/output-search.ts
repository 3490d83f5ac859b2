import type { OutputLog } from '../harness/output';
import { countLeading } from '../sorted';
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

/** How far the open searches for the same patterns in the same view have got. */
interface Progress {
  searches: number;
  /** From `origin` up to `to`, every match is taken. */
  origin: number;
  to: number;
  /** The last stretch of output that had none. */
  missed: MatchRange | undefined;
}

export interface Search {
  /** The same for searches that would find the same. */
  key: string;
  /** Without `now`, a long search may be put off. */
  find(now: boolean): EarliestMatch | undefined;
  /** In how many milliseconds to search what `find` has put off. */
  retryIn(): number | undefined;
  /** Consumes the output up to the end of the match, if there was one. */
  close(): void;
}

/**
 * The searches of one job's waits. Each starts where the output was consumed when its wait began, so
 * waits that overlap in time can match in any order. No two get the same bytes. Waits for different patterns each
 * search the output, so they cost their number times its length.
 */
export class OutputSearches {
  readonly #log: OutputLog;
  readonly #views: Record<'raw' | 'plain', OutputView>;
  /** The matches since no search was open, by their place. */
  #matches: MatchRange[] = [];
  readonly #progress = new Map<string, Progress>();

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
    const origin = log.consumed;
    const kind = JSON.stringify([view, ...patterns.map((one) => [typeof one, String(one)])]);
    const progress = this.#progress.get(kind) ?? { searches: 0, origin, to: 0, missed: undefined };
    let searchedTo = -1;
    let matchedTo = 0;
    const start = (): number =>
      Math.max(origin, log.start, progress.origin <= origin ? progress.to : 0);
    this.#progress.set(kind, progress);
    progress.searches++;
    return {
      key: `${origin} ${kind}`,
      find: (now) => {
        const [from, fresh] = [start(), log.end - searchedTo];
        const due = log.end - from <= SMALL || fresh >= Math.min(log.end - from, log.limit) / 3;
        if (fresh === 0 || !(now || due)) return undefined;
        searchedTo = log.end;
        if (progress.missed?.from === from && progress.missed.to === log.end) return undefined;
        const found = this.#take(patterns, this.#views[view], from);
        if (found) [progress.origin, progress.to, matchedTo] = [origin, found.to, found.to];
        else progress.missed = { from, to: log.end };
        return found;
      },
      retryIn: () =>
        searchedTo === log.end ? undefined : Math.ceil((log.end - start()) / BYTES_PER_MS),
      close: () => {
        log.consumed = Math.max(log.consumed, matchedTo);
        if (--progress.searches === 0) this.#progress.delete(kind);
        if (this.#progress.size === 0) this.#matches = [];
      },
    };
  }

  /** Finds the first match that no other search has, and keeps it from them. */
  #take(
    patterns: Pattern[],
    view: OutputView,
    start: number,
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
      const place = countLeading(this.#matches, (one) => one.to <= from);
      const next = this.#matches[place];
      if (!next || next.from >= to) {
        if (to > from) this.#matches.splice(place, 0, { from, to });
        return { ...found, from, to };
      }
      at = next.to;
    }
  }
}
