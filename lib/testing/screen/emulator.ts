import { PRIVATE_MODES } from '../../escapes/mode-table';
import { assumedSize, createXterm, type Xterm, writeTo } from '../../escapes/emulator';
import type { WindowSize } from '../../termios';
import type { Screen } from '../types';
import { colourOf, hexOf, type Theme } from './colours';
import { Grid } from './grid';
import { KittyFlags } from '../../escapes/kitty-flags';
import { type Profile, USUAL } from './options';
import { type ScreenSnapshot, screenOf } from './screen';
import { Scrollback } from './scrollback';

// Not the emulator's own type: users' compilers reach this file, and do not have xterm.js's types.
type GridSize = Pick<WindowSize, 'rows' | 'columns'>;

const [MAX_TITLE, MAX_LINK] = [4096, 4096];
const FRAME_MODE = PRIVATE_MODES.synchronizedOutput.number;
export const FRAME_END = `\x1b[?${FRAME_MODE}l`;

/** On one character. No writing system needs as many. */
const MAX_MARKS = 30;
const FIRST_MARK = 0x300;

/** Bounds what xterm.js would keep without limit: links' addresses, and the marks on one character. */
function boundMemory(terminal: Xterm): void {
  // In the place of a key to its table, so that an address goes with its last cell. The copy frees the sequence.
  terminal._core._oscLinkService.registerLink = ({ uri }) =>
    uri.length > MAX_LINK ? 0 : Buffer.from(uri).toString();

  const { _inputHandler: handler, unicodeService } = terminal._core;
  const print = handler.print.bind(handler);
  let marks = 0;
  handler.print = (codes, start, end) => {
    let kept = start;
    for (let at = start; at < end; at++) {
      const code = codes[at] as number;
      marks = code >= FIRST_MARK && unicodeService.wcwidth(code) === 0 ? marks + 1 : 0;
      if (marks <= MAX_MARKS) codes[kept++] = code;
    }
    print(codes, start, kept);
  };
}

/** xterm.js without a display leaves queries of its colours unanswered. */
function answerColourQueries(terminal: Xterm, { foreground, background }: Theme): void {
  // By their OSC number: the text, the background and the cursor.
  const special: Partial<Record<number, string>> = {
    10: foreground,
    11: background,
    12: foreground,
  };
  const answer = (what: string, colour: string | undefined): void => {
    const parts = colour?.match(/\w\w/g);
    if (parts)
      terminal.input(`\x1b]${what};rgb:${parts.map((part) => part + part).join('/')}\x1b\\`, false);
  };
  for (const first of Object.keys(special).map(Number)) {
    terminal.parser.registerOscHandler(first, (data) => {
      // Each further parameter is about the next colour.
      data
        .split(';', 3)
        .forEach((part, at) => part === '?' && answer(`${first + at}`, special[first + at]));
      return true;
    });
  }
  terminal.parser.registerOscHandler(4, (data) => {
    // Enough to ask for the whole palette.
    for (const [, index] of data.slice(0, 2048).matchAll(/\b(\d{1,3});\?/g))
      if (Number(index) < 256) answer(`4;${index}`, hexOf(colourOf(Number(index))));
    return true;
  });
}

/** A terminal emulator that follows a job's output. */
export class Emulator {
  readonly #terminal: Xterm;
  readonly #scrollback: Scrollback;
  readonly #profile: Profile;
  #kitty = new KittyFlags();
  #title = '';
  /** What showed when the last synchronised frame began. */
  #beforeFrame: ScreenSnapshot | undefined;
  #frameEndFollows = false;

  constructor(size: GridSize, profile = USUAL) {
    this.#profile = profile;
    const terminal = (this.#terminal = createXterm(size));
    this.#scrollback = new Scrollback(terminal);
    boundMemory(terminal);
    answerColourQueries(terminal, profile);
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
      theme: this.#profile,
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
    parser.registerCsiHandler({ prefix: '?', final: 'u' }, () => {
      const flags = this.#kitty.on(this.#isAlternate);
      if (this.#profile.kittyKeyboard) this.#terminal.input(`\x1b[?${flags}u`, false);
      return true;
    });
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
