import type { IUnicodeVersionProvider } from '@xterm/headless';

export const WIDTHS = 'ttysig';

// Two regional indicators make one flag, so each takes one column.
// An emoji that is joined from several takes the columns of all its parts. Terminals differ in this.
const WIDE = /(?!\p{Regional_Indicator})[\p{Emoji_Presentation}\p{Ideographic}]/u;
const COMBINING = /[\p{Mn}\p{Me}]/u;

/** xterm.js has the widths of Unicode 6, in which no emoji is wide. Node knows the later characters. */
export function withEmoji(old: IUnicodeVersionProvider): IUnicodeVersionProvider {
  const wcwidth = (code: number): 0 | 1 | 2 => {
    const width = old.wcwidth(code);
    if (width !== 1 || code < 0x300) return width;
    const character = String.fromCodePoint(code);
    return COMBINING.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  };
  return Object.assign(Object.create(old) as IUnicodeVersionProvider, { version: WIDTHS, wcwidth });
}
