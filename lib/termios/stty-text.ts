// Cuts stty text into phrases. It may be commands as a shell takes them, or a report as stty prints it.
import { invalid, show } from '../base';
import { isChar } from './characters';
import { constants } from './constants';

/** A word, and its value if it takes one and has one. */
export interface Phrase {
  word: string;
  value?: string | undefined;
  /** Whether it was written as a report has it: `name = value`. */
  reported?: boolean;
}

export type ValueKind = 'character' | 'number' | undefined;

const SPEED = /([io]?speed)\s+(\S+)\s+baud\b;?/iy;
const DISCIPLINE = /(slip|ppp|#\d+) disc;/iy;
const WINDOW =
  /rows\s+\d+;\s*columns\s+\d+;?|(?:rows|columns)\s+\d+;(?! *stty\b)|\d+\s+(?:rows|columns)\b;?/iy;
// The second is busybox's complaint, in mid-report, about a terminal with no window size.
const LABEL = /(?:[lioc]flags|cchars):|stty: standard input$/imy;
// A report quotes nothing, so only its layout tells a value of ; or ' or a space from syntax.
const REPORTED_CHAR = /\s*=(?: ([ \t\n])|\s*(M-[ \t\n]|(?:M-)?\^?\S));(?!['"]| *stty\b)/iy;
const ENTRY_END = /[ \t]*;(?!\s*stty\b)/iy;

const COMMAND = /(?:[$%] +)?(?:\/usr)?(?:\/bin\/)?stty(?![^\s;])/iy;
const REPORT_OPTION = / +(?:-a|--all|-g|--save) *(?=\n\s*\S)/y;
// `# stty` is left to be refused: it is as likely a root prompt as a comment.
const COMMENT = /#(?![^ \n]| *stty\b).*/iy;
const CONTINUATION = /\s*\\(?=\s+\S)/y;
// A shell would need these quoted, but text that no shell sees often has them bare.
const BARE_CHAR =
  /(?:M-)?(?:(?:\^|(?:c|ctrl|control)[-+])\\(?=[\s;]|&&|$)|(?:\\|;(?!\s*stty\b))(?!\S))/iy;
const ESCAPED_SPACE = /(M-)?\\ (?![^\s;])/iy;
const QUOTED = /(?:['\u2018]([^'\u2019]*)['\u2019]|["\u201c]([^"\u201d]*)["\u201d])(?=[\s;]|&&|$)/y;
const PIECE = /'([^'\s]*| )'|"((?:\\\S|[^"\\\s])*| )"|\\(\S)|(?!&&)([^\s;])/y;

class Reader {
  at = 0;
  /** Whether this is the rest of a command that began with `stty`. */
  inCommand = false;

  constructor(readonly text: string) {}

  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.at += match[0].length;
    return match;
  }
}

export function* phrases(text: string, kindOf: (word: string) => ValueKind): Generator<Phrase> {
  const reader = new Reader(plainSpacing(text));
  while (reader.at < reader.text.length) {
    if (!passOver(reader)) yield reportHeading(reader) ?? setting(reader, kindOf);
  }
}

function plainSpacing(text: string): string {
  // White space is a value between quotes, and in busybox's report, which prints a tab as it is.
  const spacing = /(['"](?:M-)?[\t\r]['"]|\t;)|(\r\n?)|[^\S\n\v\f]/gi;
  return text
    .replace(/[\u200b-\u200f\u2060]/g, '')
    .replace(spacing, (_, value?: string, lineEnd?: string) => value ?? (lineEnd ? '\n' : ' '));
}

/** Moves past one thing that sets nothing, if there is one. */
function passOver(reader: Reader): boolean {
  if (reader.take(/\n/y)) reader.inCommand = false;
  else if (reader.take(COMMAND)) reader.inCommand = !reader.take(REPORT_OPTION);
  else if (reader.peek(/;|&&/y)) endCommand(reader);
  else {
    const fillers = [/[^\S\n]+|\\(?: *\n|(?!\S))/y, COMMENT, LABEL];
    if (!reader.inCommand) fillers.push(WINDOW);
    return fillers.some((filler) => reader.take(filler));
  }
  return true;
}

/** Refuses another program, or the last word of `stty -echo; echo` would pass for a setting. */
function endCommand(reader: Reader): void {
  const chained = reader.take(/&&(?:\s|\\\n)*/y);
  if (!chained) reader.take(/;(?: |\\\n)*/y);
  if ((chained || reader.inCommand) && !reader.peek(COMMAND) && !reader.peek(COMMENT)) {
    const other = reader.peek(/\S+/y);
    if (other) throw invalid(`The stty text has a command that is not stty: ${show(other[0])}.`);
  }
  reader.inCommand = false;
}

function reportHeading(reader: Reader): Phrase | undefined {
  const discipline = reader.take(DISCIPLINE);
  if (discipline) return { word: 'line', value: discipline[1] };
  const [, word, value] = reader.take(SPEED) ?? [];
  return word === undefined ? undefined : { word, value, reported: true };
}

function setting(reader: Reader, kindOf: (word: string) => ValueKind): Phrase {
  const word = reader.take(/[a-z]+2?(?==)/iy)?.[0] ?? shellWord(reader) ?? '';
  const kind = kindOf(word);
  if (kind === undefined) return { word };
  if (kind === 'character') {
    const value = assignedChar(reader, word);
    return value === undefined
      ? { word, value: charArgument(reader) }
      : { word, value, reported: true };
  }
  const reported = reader.take(/\s*=/y) !== null;
  skipContinuations(reader);
  const value = shellWord(reader);
  if (reported) reader.take(ENTRY_END);
  return { word, value, reported };
}

/** The value in `erase = ^H`; `undefined` if there is no `=`, or the `=` is itself the value. */
function assignedChar(reader: Reader, word: string): string | undefined {
  const entry = reader.take(REPORTED_CHAR);
  if (entry) return entry[1] ?? entry[2];
  const start = reader.at;
  if (!reader.take(/\s*=/y)) return undefined;
  if (!reader.inCommand && reader.peek(/ +;(?!\s*stty\b)/iy)) {
    throw invalid(
      `The stty text '${word} = ;' is ambiguous. Write ${word} ' ', ${word} ';' or ${word} '='.`,
    );
  }
  skipContinuations(reader);
  const value = reader.peek(/;/y) ? undefined : charArgument(reader);
  if (value !== undefined) {
    if (reader.take(ENTRY_END) && (!reader.inCommand || isValue(value))) return value;
    if (isValue(value) && value.length > 1 && `B${value}` in constants) {
      throw invalid(
        `The stty text '${word} = ${value}' is ambiguous. Write ${word} ${value} for the byte, ` +
          `or ${word} '=' ${value} for the speed.`,
      );
    }
    if (isValue(value)) return value;
  }
  reader.at = start;
  return undefined;
}

const isValue = (word: string): boolean => word === '' || isChar(word);

function charArgument(reader: Reader): string | undefined {
  reader.take(/\s*/y);
  const space = reader.take(ESCAPED_SPACE);
  if (space) return `${space[1] ?? ''} `;
  // A backslash that ends a line is the value, unless the next line has one.
  const start = reader.at;
  if (reader.peek(/\\\n/y)) {
    skipContinuations(reader);
    const continued = charWord(reader);
    if (continued !== undefined && isValue(continued)) return continued;
    reader.at = start;
  }
  return charWord(reader);
}

function charWord(reader: Reader): string | undefined {
  const word = reader.take(BARE_CHAR)?.[0] ?? shellWord(reader);
  // The backslash is often doubled between single quotes too.
  return word === '^\\\\' ? '^\\' : word;
}

function skipContinuations(reader: Reader): void {
  while (reader.take(CONTINUATION));
  reader.take(/\s*/y);
}

/** A word without a shell's quoting or a word processor's. A quote with no partner stands for itself. */
function shellWord(reader: Reader): string | undefined {
  const unescape = (text: string | undefined): string | undefined =>
    text?.replace(/\\([\\"$`])/g, '$1');
  const quoted = reader.take(QUOTED);
  if (quoted) return quoted[1] ?? unescape(quoted[2]);
  let word: string | undefined;
  while (!reader.peek(/\\\n/y)) {
    const piece = reader.take(PIECE);
    if (!piece) break;
    word = (word ?? '') + (piece[1] ?? unescape(piece[2]) ?? piece[3] ?? piece[4] ?? '');
  }
  return word;
}
