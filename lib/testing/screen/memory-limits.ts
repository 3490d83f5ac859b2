import type { Xterm } from '../../escapes/emulator';

/** On one character. No writing system needs as many. */
const MAX_MARKS = 30;
const FIRST_MARK = 0x300;

/** Drops what xterm.js would keep without limit: hyperlinks' addresses, and the marks on one character. */
export function boundMemory(terminal: Xterm): void {
  terminal.parser.registerOscHandler(8, () => true);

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
