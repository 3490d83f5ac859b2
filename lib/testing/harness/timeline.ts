import { now } from '../../base';
import { assumedSize } from '../../escapes/emulator';
import type { WindowSize } from '../../termios';
import type { OutputLog } from './output';

/** Output that comes within so many milliseconds of a moment belongs to it. */
const RESOLUTION = 10;

/** From this position on, the output came at this time, into a window of this size. */
interface TimelineEntry {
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

  /** The output as a recording for asciinema, in version 2 of its format. */
  toAsciicast(term?: string): string {
    const [output, { entries }] = [this.#output, this];
    const [first] = entries;
    const { rows: height, columns: width } = assumedSize(first.size);
    const loss = `The first ${output.start} bytes of output were dropped (maxBuffer).`;
    const header = {
      version: 2,
      width,
      height,
      ...(output.start > 0 && { title: loss }),
      ...(term && { env: { TERM: term } }),
    };
    const events = entries.flatMap(({ position, time, size }, at) => {
      const seconds = Math.round(time - first.time) / 1000;
      const text = output.text(position, entries[at + 1]?.position);
      const resized = !sameSize(size, (entries[at - 1] ?? first).size);
      const { rows, columns } = assumedSize(size);
      return [
        ...(resized ? [[seconds, 'r', `${columns}x${rows}`]] : []),
        ...(text ? [[seconds, 'o', text]] : []),
      ];
    });
    const lines = [header, ...(output.start > 0 ? [[0, 'm', loss]] : []), ...events];
    return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
  }

  get #last(): TimelineEntry {
    return this.#entries.at(-1) as TimelineEntry;
  }
}
