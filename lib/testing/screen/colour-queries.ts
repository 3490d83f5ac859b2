// xterm.js without a display leaves queries of its colours unanswered.
import type { Xterm } from '../../escapes/emulator';
import { BACKGROUND, colourOf, FOREGROUND, hexOf } from './colours';

/** By their OSC number: the text, the background and the cursor. */
const SPECIAL: Partial<Record<number, string>> = { 10: FOREGROUND, 11: BACKGROUND, 12: FOREGROUND };

export function answerColourQueries(terminal: Xterm): void {
  const answer = (what: string, colour: string | undefined): void => {
    const parts = colour?.match(/\w\w/g);
    if (parts)
      terminal.input(`\x1b]${what};rgb:${parts.map((part) => part + part).join('/')}\x1b\\`, false);
  };
  for (const first of Object.keys(SPECIAL).map(Number)) {
    terminal.parser.registerOscHandler(first, (data) => {
      // Each further parameter is about the next colour.
      data
        .split(';', 3)
        .forEach((part, at) => part === '?' && answer(`${first + at}`, SPECIAL[first + at]));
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
