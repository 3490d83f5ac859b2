import { createTerminal, type Terminal, writeTo } from '../../emulator';
import { answerColourQueries } from './colours';
import type { WindowSize } from '../../termios';
import type { Screen } from '../types';

// Not the emulator's own type: users' compilers reach this file, and do not have xterm.js's types.
type Size = Pick<WindowSize, 'rows' | 'columns'>;

/** As deep as kitty's own stack of keyboard modes. */
const KITTY_DEPTH = 8;

/** A terminal emulator that follows a job's output. */
export class Emulator {
  readonly #terminal: Terminal;
  /** The kitty keyboard flags, which xterm.js does not know. Each screen has its own stack. */
  readonly #kitty = { normal: [0], alternate: [0] };

  constructor(size: Size) {
    this.#terminal = createTerminal(size);
    this.#followKitty();
    answerColourQueries(this.#terminal);
  }

  write(text: string): void {
    writeTo(this.#terminal, text);
  }

  resize({ rows, columns }: Size): void {
    this.#terminal.resize(columns || 80, rows || 24);
  }

  /** From now on, `answer` gets the replies to the program's queries. */
  onReply(answer: (reply: string) => void): void {
    this.#terminal.onData(answer);
  }

  snapshot(): Screen {
    const { buffer, modes, rows, _core } = this.#terminal;
    const { active } = buffer;
    const line = (row: number): string =>
      active
        .getLine(active.baseY + row)
        ?.translateToString()
        .trimEnd() ?? '';
    return {
      lines: Array.from({ length: rows }, (_, row) => line(row)),
      cursor: { row: active.cursorY, column: active.cursorX },
      modes: {
        alternateScreen: active.type === 'alternate',
        cursorHidden: _core.coreService.isCursorHidden,
        mouse: modes.mouseTrackingMode !== 'none',
        bracketedPaste: modes.bracketedPasteMode,
        kittyKeyboard: this.#kitty[active.type].at(-1) !== 0,
      },
    };
  }

  #followKitty(): void {
    const { parser, buffer } = this.#terminal;
    const on = (
      prefix: string,
      change: (stack: number[], first: number, second: number) => void,
    ): void => {
      parser.registerCsiHandler({ prefix, final: 'u' }, ([first, second]) => {
        change(this.#kitty[buffer.active.type], Number(first) || 0, Number(second) || 0);
        return true;
      });
    };
    on('>', (stack, flags) => {
      if (stack.push(flags) > KITTY_DEPTH) stack.shift();
    });
    on('<', (stack, count) => {
      stack.splice(-(count || 1));
      if (stack.length === 0) stack.push(0);
    });
    on('=', (stack, flags, how) => {
      const old = stack.pop() ?? 0;
      stack.push(how === 2 ? old | flags : how === 3 ? old & ~flags : flags);
    });
    parser.registerEscHandler({ final: 'c' }, () => {
      Object.assign(this.#kitty, { normal: [0], alternate: [0] });
      // xterm.js forgets the cursor in a full reset; terminals show it.
      this.#terminal._core.coreService.isCursorHidden = false;
      return false;
    });
  }
}
