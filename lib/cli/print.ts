import util from 'node:util';

export type TextStyle = 'bold' | 'green' | 'yellow' | 'red' | 'gray';

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** JSON leaves DEL, the C1 controls and invisible characters as they are, and a terminal may act on them. */
export function printJson(value: object): void {
  const escape = (text: string): string =>
    text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  print(JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\p{Cf}\p{Zl}\p{Zp}]/gu, escape));
}

export function styled(style: TextStyle, text: string): string {
  // Node has styleText from 20.12 on.
  const coloured =
    process.stdout.isTTY &&
    process.stdout.hasColors() &&
    !process.env.NO_COLOR &&
    'styleText' in util;
  return coloured ? util.styleText(style, text) : text;
}

/** The columns that a report may fill. In a pipe, it is probably on its way to the same terminal. */
function columns(): number {
  const known = process.stdout.columns || process.stderr.columns || Number(process.env.COLUMNS);
  return Math.max(40, Math.min(known || 100, 100));
}

/** At most what a terminal takes for it: a few of the characters from U+1100 on are narrow. */
const widthOf = (text: string): number =>
  text.length + (text.match(/[\u1100-\u1fff\u2300-\ud7ff\uf900-\uffff]/g)?.length ?? 0);

/** A word, in as many pieces as it takes to fit. */
function pieces(word: string, width: number): string[] {
  const found = [''];
  for (const character of word) {
    const last = found.pop() ?? '';
    found.push(...(widthOf(last + character) > width ? [last, character] : [last + character]));
  }
  return found;
}

/** Breaks text that starts in column `indent` into lines that fit. */
export function wrapText(text: string, indent = 0): string {
  const width = columns() - indent;
  const lines = text.split('\n').flatMap((paragraph) => {
    const filled: string[] = [];
    for (const [, gap = '', word = ''] of paragraph.matchAll(/( *)([^ ]+)/g)) {
      const last = filled.at(-1);
      if (last === undefined || widthOf(last + gap + word) > width)
        filled.push(...pieces(word, width));
      else filled[filled.length - 1] = last + gap + word;
    }
    return filled;
  });
  return lines.join(`\n${' '.repeat(indent)}`);
}

/** A head that is `width` columns wide, with its text beside it, or below it where that is too narrow. */
export function beside(head: string, width: number, text: string, indent = 4): string {
  if (columns() - width >= 44) return head + wrapText(text, width);
  return `${head.trimEnd()}\n${' '.repeat(indent)}${wrapText(text, indent)}`;
}

/** An error's text. A log gets it in one piece, so that it can be searched for. */
export const errorText = (text: string): string =>
  process.stderr.isTTY ? wrapText(`ttysig: ${text}`) : `ttysig: ${text}`;

/** Counts each kind that occurs: `38 holds, 2 absent`. */
export function tally(kinds: string[], found: string[]): string {
  return kinds
    .filter((kind) => found.includes(kind))
    .map((kind) => `${found.filter((one) => one === kind).length} ${kind}`)
    .join(', ');
}

/** Shows a passing line on a terminal. An empty text clears it. */
export function progress(text: string): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
  process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}
