import util from 'node:util';

export type Style = 'bold' | 'green' | 'yellow' | 'red' | 'gray';

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** JSON leaves DEL, the C1 controls and invisible characters as they are, and a terminal may act on them. */
export function printJson(value: object): void {
  const escape = (text: string): string =>
    text
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join('');
  print(JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\p{Cf}\p{Zl}\p{Zp}]/gu, escape));
}

export function paint(style: Style, text: string): string {
  // Node has styleText from 20.12 on.
  const coloured =
    process.stdout.isTTY &&
    process.stdout.hasColors() &&
    !process.env.NO_COLOR &&
    'styleText' in util;
  return coloured ? util.styleText(style, text) : text;
}

/** Breaks text that starts in column `indent` into lines that fit the terminal, or 100 columns. */
export function wrap(text: string, indent: number): string {
  const width = Math.max(30, Math.min(process.stdout.columns || 100, 100) - indent);
  const lines = text
    .split('\n')
    .flatMap((line) => line.match(new RegExp(`\\S.{0,${width - 1}}(?!\\S)|\\S+`, 'g')) ?? []);
  return lines.map((line) => line.trimEnd()).join(`\n${' '.repeat(indent)}`);
}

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
