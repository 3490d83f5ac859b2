import { now } from '../../base';
import type { WindowSize } from '../../termios';
import type { OutputLog } from './output';

/** Output that comes within so many milliseconds of a moment belongs to it. */
const RESOLUTION = 10;

/** From this position on, the output came at this time, into a window of this size. */
export interface TimelineEntry {
  position: number;
  time: number;
  size: WindowSize;
}

export const sameSize = (one: WindowSize, other: WindowSize): boolean =>
  one.rows === other.rows && one.columns === other.columns;

/** When a job's kept output came, and the sizes that its window had. */
export class Timeline {
  readonly #output: OutputLog;
  #entries: TimelineEntry[];
  #pruneAt = 1024;

  constructor(output: OutputLog, size: WindowSize) {
    this.#output = output;
    this.#entries = [{ position: 0, time: now(), size }];
  }

  get size(): WindowSize {
    return this.#last.size;
  }

  /** The first is the one that the kept output starts in. */
  get entries(): [TimelineEntry, ...TimelineEntry[]] {
    const { start } = this.#output;
    const first = start && this.#entries.findLastIndex(({ position }) => position <= start);
    return this.#entries.slice(first) as [TimelineEntry, ...TimelineEntry[]];
  }

  /** Call it before output is added, and when the size has changed. */
  note(size = this.size): void {
    const [last, time] = [this.#last, now()];
    if (time - last.time < RESOLUTION && sameSize(size, last.size)) return;
    if (this.#entries.push({ position: this.#output.end, time, size }) < this.#pruneAt) return;
    this.#entries = this.entries;
    this.#pruneAt = 1024 + 2 * this.#entries.length;
  }

  get #last(): TimelineEntry {
    return this.#entries.at(-1) as TimelineEntry;
  }
}
