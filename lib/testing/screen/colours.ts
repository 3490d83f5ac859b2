// A terminal with no display leaves queries of its colours unanswered. This one is white on black,
// with xterm's palette.
import type { Terminal } from '@xterm/headless';

/** By their OSC number: the text, the background and the cursor. */
const SPECIAL: Partial<Record<number, number>> = { 10: 0xffffff, 11: 0x000000, 12: 0xffffff };
// prettier-ignore
const NAMED = [
  0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
  0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];

function paletteColour(index: number): number | undefined {
  if (index < 16) return NAMED[index];
  if (index >= 232) return index < 256 ? (8 + 10 * (index - 232)) * 0x010101 : undefined;
  const level = (divisor: number): number => {
    const step = Math.floor((index - 16) / divisor) % 6;
    return step && 55 + 40 * step;
  };
  return (level(36) << 16) | (level(6) << 8) | level(1);
}

export function answerColourQueries(terminal: Terminal): void {
  const answer = (what: string, colour: number | undefined): void => {
    const parts = colour?.toString(16).padStart(6, '0').match(/../g);
    if (parts)
      terminal.input(`\x1b]${what};rgb:${parts.map((part) => part + part).join('/')}\x1b\\`, false);
  };
  for (const first of Object.keys(SPECIAL).map(Number)) {
    terminal.parser.registerOscHandler(first, (data) => {
      // Each further parameter is about the next colour.
      data
        .split(';')
        .forEach((part, at) => part === '?' && answer(`${first + at}`, SPECIAL[first + at]));
      return true;
    });
  }
  terminal.parser.registerOscHandler(4, (data) => {
    for (const [, index] of data.matchAll(/\b(\d{1,3});\?/g))
      answer(`4;${index}`, paletteColour(Number(index)));
    return true;
  });
}
