import { now, outOfRange, withCode } from '../../base';
import { tokenize } from '../../escapes/tokenizer';
import { assumedSize, Budget } from '../../escapes/emulator';
import type { WindowSize } from '../../termios';
import type { JobRecord } from '../harness/record';
import { sameSize, type Timeline } from '../harness/timeline';
import type { Screen } from '../types';
import { Answers } from './answers';
import { Emulator, FRAME_END } from './emulator';
import type { Profile } from './options';

/** The emulator takes about 30 bytes for each. */
const MAX_CELLS = 1_000_000;
/** A synchronised frame that has not ended after so many milliseconds shows as it is. kitty waits as long. */
const FRAME_LIMIT = 2000;
/** In milliseconds of processor time. Ordinary output takes a tenth of `perByte` or less. */
const WORK = { free: 3000, perByte: 0.002, piece: 0 };
/** A few characters can change every cell, so the budget is looked at after so many, divided by the cells. */
const STRIDE = 16_000_000;
/** A report needs no more output than this to draw a screen that no one has looked at. */
const REPORT_BYTES = 256 * 1024;

export function checkScreenSize(size: Pick<WindowSize, 'rows' | 'columns'>): void {
  const { rows, columns } = assumedSize(size);
  const cells = rows * columns;
  if (cells > MAX_CELLS)
    throw outOfRange("The screen's rows × columns", `at most ${MAX_CELLS}`, cells);
}

const unknown = (reason: string, code: string): Error =>
  withCode(new Error(`The screen cannot be known: ${reason}`), code);

/** A job's screen. The emulator starts on first use, and catches up from the output log. */
export class JobScreen {
  readonly answers: Answers;
  readonly #profile: Profile | undefined;
  readonly #record: JobRecord;
  readonly #timeline: Timeline;
  readonly #budget = new Budget(WORK);
  #emulator: Emulator | undefined;
  #size: WindowSize;
  #position = 0;
  /** Why the emulator has given up. */
  #failure: Error | undefined;

  constructor(record: JobRecord, timeline: Timeline, profile?: Profile) {
    this.answers = new Answers(record, profile);
    this.#profile = profile;
    this.#record = record;
    this.#timeline = timeline;
    this.#size = timeline.size;
  }

  get started(): boolean {
    return this.#emulator !== undefined;
  }

  /** In how many milliseconds the frame that is held back will show, if there is one. */
  get frameDue(): number | undefined {
    const { modes, finished, hungUp } = this.#record;
    const left = (modes.values.frameSince ?? -Infinity) + FRAME_LIMIT - now();
    return left > 0 && !finished && !hungUp ? Math.ceil(left) : undefined;
  }

  /** Shows the emulator the window's size and the new output, if it is on. */
  update(): void {
    if (this.#emulator) this.#advance(this.#emulator, this.#timeline.size, this.#record.output.end);
  }

  start(): Emulator {
    if (this.#emulator) return this.#emulator;
    const { output } = this.#record;
    for (const { size } of this.#timeline.entries) checkScreenSize(size);
    if (output.start > 0) {
      const reason = `the first ${output.start} bytes of output were dropped (maxBuffer) before it was first looked at. Pass screen: true to spawnJob.`;
      throw unknown(reason, 'ERR_TTYSIG_DROPPED');
    }
    // A query with text after it was given up on, and a late reply would arrive as typed input.
    let pending = 0;
    for (const { name, text } of tokenize(output.bytes(output.end - 1024)))
      pending = name === undefined ? 0 : pending + text.length;
    const emulator = this.#replay(0, output.end - pending);
    this.answers.start(emulator, this.#position);
    this.update();
    return emulator;
  }

  snapshot(): Screen {
    const emulator = this.start();
    this.update();
    if (this.#failure) throw this.#failure;
    return emulator.snapshot(this.frameDue !== undefined);
  }

  /** The screen for a report, as far as it can be had. This does not start answering queries. */
  screenForReport(): Screen | undefined {
    const { end } = this.#record.output;
    const screen = this.started ? this : new JobScreen(this.#record, this.#timeline);
    try {
      if (!screen.started) screen.#replay(end - REPORT_BYTES, end);
      return screen.snapshot();
    } catch {
      return undefined;
    }
  }

  #replay(from: number, to: number): Emulator {
    const { entries } = this.#timeline;
    checkScreenSize((this.#size = entries[0].size));
    const emulator = (this.#emulator = new Emulator(this.#size, this.#profile));
    this.#position = from;
    for (const { position, size } of entries) {
      if (sameSize(size, this.#size)) continue;
      this.#advance(emulator, this.#size, position);
      this.#advance(emulator, size, position);
    }
    this.#advance(emulator, this.#size, to);
    return emulator;
  }

  /** Resizes the emulator, and feeds it the output up to a position. */
  #advance(emulator: Emulator, size: WindowSize, to: number): void {
    if (this.#failure) return;
    try {
      if (!sameSize(size, this.#size)) {
        checkScreenSize(size);
        emulator.resize((this.#size = size));
      }
      const from = this.#position;
      if (to <= from) return;
      this.#position = to;
      this.answers.follow(from, to, (start, end) =>
        this.#feed(emulator, this.#record.output.text(start, end)),
      );
    } catch (error) {
      this.#failure = unknown((error as Error).message, 'ERR_OUT_OF_RANGE');
    }
  }

  #feed(emulator: Emulator, text: string): void {
    const stride = Math.min(Math.ceil(STRIDE / emulator.cells), 8192);
    const lastEnd = text.lastIndexOf(FRAME_END);
    this.#budget.begin(Infinity);
    for (let at = 0; at < text.length;) {
      const piece = text.slice(at, at < lastEnd ? Math.min(at + stride, lastEnd) : at + stride);
      emulator.write(piece, at < lastEnd);
      this.#budget.spend(piece.length);
      at += piece.length;
    }
  }
}
