import type { XtermLine, Xterm } from '../../escapes/emulator';

const MAX_ROWS = 10_000;
/** So a window of more than 100 columns keeps fewer rows. */
const MAX_CELLS = 1_000_000;

const scratch = Buffer.allocUnsafe(1024);

/** For ASCII, this is several times as fast as xterm.js's own way. */
function textOf(line: XtermLine): string {
  const length = line.getTrimmedLength();
  for (let x = 0; x < length; x++) {
    const code = line.getCodePoint(x);
    if (code > 0x7f || x >= scratch.length) return line.translateToString(true).trimEnd();
    scratch[x] = code || 0x20;
  }
  return scratch.toString('latin1', 0, length).trimEnd();
}

/**
 * The rows that have left the top of the normal screen. They are kept as text, outside xterm.js, which
 * would change them in place and so spoil a screen that was taken earlier.
 */
export class Scrollback {
  readonly #terminal: Xterm;
  /** Only ever added to or replaced. */
  #rows: string[] = [];

  constructor(terminal: Xterm) {
    this.#terminal = terminal;
    const { _bufferService: service } = terminal._core;
    const scroll = service.scroll.bind(service);
    service.scroll = (...args) => {
      this.#keepTop(1);
      scroll(...args);
    };
    const on = (final: string, act: (first: number) => void): void =>
      terminal._core.registerCsiHandler({ final }, ({ params }) => (act(params[0] ?? 0), false));
    on('S', (count) => this.#keepTop(count || 1));
    on('J', (what) => what === 3 && this.clear());
  }

  clear(): void {
    this.#rows = [];
  }

  /** A function that gives the rows as they are now, whenever it is called. */
  capture(): () => string[] {
    const [rows, end, limit] = [this.#rows, this.#rows.length, this.#limit];
    return () => rows.slice(Math.max(0, end - limit), end);
  }

  /** Keeps the rows that a smaller window pushes out. */
  resize(columns: number, rows: number): void {
    const terminal = this.#terminal;
    const spare = Math.ceil(terminal.cols / columns) * terminal.rows;
    terminal.options.scrollback = Math.min(spare, Math.ceil(MAX_CELLS / columns));
    terminal.resize(columns, rows);
    const { lines, ybase } = terminal._core.buffers.normal;
    for (let y = 0; y < ybase; y++) this.#add(lines.get(y));
    terminal.options.scrollback = 0;
  }

  get #limit(): number {
    return Math.min(MAX_ROWS, Math.floor(MAX_CELLS / this.#terminal.cols));
  }

  #keepTop(count: number): void {
    const { buffer, buffers } = this.#terminal._core;
    if (buffer !== buffers.normal || buffer.scrollTop > 0) return;
    for (let y = 0; y < count && y <= buffer.scrollBottom; y++) this.#add(buffer.lines.get(y));
  }

  #add(line: XtermLine): void {
    if (this.#rows.push(textOf(line)) > 2 * this.#limit)
      this.#rows = this.#rows.slice(-this.#limit);
  }
}
