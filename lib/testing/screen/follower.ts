import { outOfRange, withCode } from '../../base';
import type { WindowSize } from '../../termios';
import type { OutputLog } from '../session/output';
import { Emulator } from './emulator';
import type { Screen } from '../types';

const TRAILING_SEQUENCES =
  /(?:\x1b\[[0-?]*[ -/]*[@-~]|\x1b[\]P][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[0-Z\\^-~])*(?:\x1b\[?[0-?]*)?$/;

/** The emulator takes about 30 bytes for each. */
const MAX_CELLS = 1_000_000;

export function checkScreenSize({ rows, columns }: Pick<WindowSize, 'rows' | 'columns'>): void {
  const cells = (rows || 24) * (columns || 80);
  if (cells > MAX_CELLS)
    throw outOfRange("The screen's rows × columns", `at most ${MAX_CELLS}`, cells);
}

/** A job's screen. The emulator starts on first use, and catches up from the output log. */
export class ScreenFollower {
  readonly #output: OutputLog;
  /** Gets the replies to the program's queries. */
  onReply: (reply: string) => void = () => undefined;
  /** The sizes, and where in the output each began, that the emulator has yet to go through. */
  readonly #sizes: { position: number; size: WindowSize }[] = [];
  readonly #firstSize: WindowSize;
  #emulator: Emulator | undefined;
  #position = 0;

  constructor(output: OutputLog, size: WindowSize) {
    this.#output = output;
    this.#firstSize = size;
  }

  get started(): boolean {
    return this.#emulator !== undefined;
  }

  resized(size: WindowSize): void {
    if (this.#emulator) this.#emulator.resize(size);
    else this.#sizes.push({ position: this.#output.end, size });
  }

  /** Shows the emulator the new output, if it is on. */
  update(): void {
    if (this.#emulator) this.#feed(this.#emulator, this.#output.end);
  }

  start(): Emulator {
    if (this.#emulator) return this.#emulator;
    for (const size of [this.#firstSize, ...this.#sizes.map(({ size }) => size)])
      checkScreenSize(size);
    if (this.#output.start > 0) {
      const message = `The screen cannot be known: the first ${this.#output.start} bytes of output were dropped (maxBuffer) before it was first looked at. Pass screen: true to spawnJob.`;
      throw withCode(new Error(message), 'ERR_TTYSIG_DROPPED');
    }
    const emulator = (this.#emulator = new Emulator(this.#firstSize));
    for (const { position, size } of this.#sizes.splice(0)) {
      this.#feed(emulator, position);
      emulator.resize(size);
    }
    // A query with text after it was given up on, and a late reply would arrive as typed input.
    const pending = TRAILING_SEQUENCES.exec(this.#output.text(this.#output.end - 1024))?.[0] ?? '';
    this.#feed(emulator, this.#output.end - Buffer.byteLength(pending));
    emulator.onReply((reply) => this.onReply(reply));
    this.update();
    return emulator;
  }

  snapshot(): Screen {
    const emulator = this.start();
    this.update();
    return emulator.snapshot();
  }

  #feed(emulator: Emulator, to: number): void {
    if (to <= this.#position) return;
    emulator.write(this.#output.text(this.#position, to));
    this.#position = to;
  }
}
