import { PRIVATE_MODES } from '../../escapes/mode-table';
import { assumedSize, createXterm, type Xterm, writeTo } from '../../escapes/emulator';
import type { WindowSize } from '../../termios';
import type { Screen } from '../types';
import { boundMemory } from './memory-limits';
import { answerColourQueries } from './colour-queries';
import { Grid } from './grid';
import { KittyFlags } from '../../escapes/kitty-flags';
import { type ScreenSnapshot, screenOf } from './screen';
import { Scrollback } from './scrollback';

// Not the emulator's own type: users' compilers reach this file, and do not have xterm.js's types.
type GridSize = Pick<WindowSize, 'rows' | 'columns'>;

const MAX_TITLE = 4096;
const FRAME_MODE = PRIVATE_MODES.synchronizedOutput.number;
export const FRAME_END = `\x1b[?${FRAME_MODE}l`;

/** A terminal emulator that follows a job's output. */
export class Emulator {
  readonly #terminal: Xterm;
  readonly #scrollback: Scrollback;
  #kitty = new KittyFlags();
  #title = '';
  /** What showed when the last synchronised frame began. */
  #beforeFrame: ScreenSnapshot | undefined;
  #frameEndFollows = false;

  constructor(size: GridSize) {
    const terminal = (this.#terminal = createXterm(size));
    this.#scrollback = new Scrollback(terminal);
    boundMemory(terminal);
    answerColourQueries(terminal);
    this.#followKitty();
    this.#followFrames();
    this.#keepWraps();
    terminal.options.windowOptions = { getWinSizeChars: true, pushTitle: true, popTitle: true };
    terminal.onTitleChange((title) => (this.#title = title.slice(0, MAX_TITLE)));
    terminal.parser.registerEscHandler({ final: 'c' }, () => {
      this.#kitty = new KittyFlags();
      this.#scrollback.clear();
      // xterm.js forgets the cursor in a full reset; terminals show it.
      terminal._core.coreService.isCursorHidden = false;
      return false;
    });
  }

  get cells(): number {
    return this.#terminal.rows * this.#terminal.cols;
  }

  /** @param frameEndFollows No one will look before the frames in `text` have ended, which saves work. */
  write(text: string, frameEndFollows = false): void {
    this.#frameEndFollows = frameEndFollows;
    writeTo(this.#terminal, text);
  }

  resize(size: GridSize): void {
    const { rows, columns } = assumedSize(size);
    this.#scrollback.resize(columns, rows);
  }

  /** From now on, `answer` gets the replies to the program's queries. */
  onReply(answer: (reply: string) => void): void {
    this.#terminal.onData(answer);
  }

  /** With `wholeFrames`, a synchronised frame that has not ended does not show. */
  snapshot(wholeFrames = false): Screen {
    const held = wholeFrames && this.#terminal.modes.synchronizedOutputMode;
    return screenOf((held && this.#beforeFrame) || this.#capture());
  }

  get #isAlternate(): boolean {
    return this.#terminal.buffer.active.type === 'alternate';
  }

  #capture(): ScreenSnapshot {
    const { buffer, modes, _core } = this.#terminal;
    return {
      grid: new Grid(this.#terminal),
      cursor: { row: buffer.active.cursorY, column: buffer.active.cursorX },
      modes: {
        alternateScreen: this.#isAlternate,
        cursorHidden: _core.coreService.isCursorHidden,
        mouse: modes.mouseTrackingMode !== 'none',
        bracketedPaste: modes.bracketedPasteMode,
        kittyKeyboard: this.#kitty.on(this.#isAlternate) !== 0,
      },
      title: this.#title,
      scrollback: this.#scrollback.capture(),
    };
  }

  /** xterm.js does not know this protocol. */
  #followKitty(): void {
    const { parser } = this.#terminal;
    for (const prefix of '><=') {
      parser.registerCsiHandler({ prefix, final: 'u' }, ([first, second]) => {
        this.#kitty.change(this.#isAlternate, prefix, Number(first) || 0, Number(second) || 0);
        return true;
      });
    }
  }

  /** xterm.js takes any line feed for the end of a wrapped line, also one that only moves the cursor over it. */
  #keepWraps(): void {
    const { _core: core } = this.#terminal;
    const lineFeed = core._inputHandler.lineFeed.bind(core._inputHandler);
    core._inputHandler.lineFeed = () => {
      const { lines, y } = core.buffer;
      const next = y + 1 < lines.length ? lines.get(y + 1) : undefined;
      const goesOn = next?.isWrapped && lines.get(y).getTrimmedLength() >= this.#terminal.cols - 1;
      const result = lineFeed();
      if (goesOn) next.isWrapped = true;
      return result;
    };
  }

  #followFrames(): void {
    const terminal = this.#terminal;
    terminal.parser.registerCsiHandler({ prefix: '?', final: 'h' }, (modes) => {
      if (modes.includes(FRAME_MODE) && !terminal.modes.synchronizedOutputMode)
        this.#beforeFrame = this.#frameEndFollows ? undefined : this.#capture();
      return false;
    });
  }
}
