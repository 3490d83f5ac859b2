// What xterm sends for the mouse.
import { integer, invalid, isOneOf, unknownName, withCode, wrongType } from '../../base';
import { assumedSize } from '../../escapes/emulator';
import type { WindowSize } from '../../termios';
import type { ModeValues } from '../../escapes/mode-tracker';
import type { Position } from '../types';
import { MODIFIERS, SUPER } from './key-names';

const BUTTONS = ['left', 'middle', 'right'];
const DIRECTIONS = ['up', 'down'];
const [MOTION, WHEEL] = [32, 64];
/** The private mode that reports presses alone, with no modifiers and no wheel. */
const X10 = 9;
/** Those that report a move while a button is held. */
const WITH_DRAGS = [1002, 1003];
const [UTF8, SGR, URXVT, PIXELS] = [1005, 1006, 1015, 1016];

function choice(kind: string, value: unknown, known: readonly string[]): string {
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value;
  if (!isOneOf(known, word)) throw unknownName(kind, value, known);
  return word;
}

/** The code of a button with its modifiers, which are a list or a text such as 'ctrl+shift'. */
export function buttonCode(button: unknown = 'left', modifiers: unknown = []): number {
  const names = typeof modifiers === 'string' ? modifiers.split('+', 8) : modifiers;
  if (!Array.isArray(names)) throw wrongType('modifiers', "a list such as ['ctrl']", modifiers);
  const known = Object.keys(MODIFIERS).filter((name) => MODIFIERS[name] !== SUPER);
  let held = 0;
  for (const name of names) held |= MODIFIERS[choice('modifier', name, known)] ?? 0;
  return BUTTONS.indexOf(choice('button', button, BUTTONS)) | (held << 2);
}

export const wheelCode = (direction: unknown): number =>
  WHEEL | DIRECTIONS.indexOf(choice('direction', direction, DIRECTIONS));

/** Throws if the program would not get such an event. */
export function checkMouse(code: number, { mouse }: ModeValues): void {
  if (mouse && !(mouse === X10 && code & WHEEL)) return;
  const reason = mouse
    ? 'The program has asked for X10 mouse reports (mode 9), which have no wheel.'
    : 'The program has not switched mouse reports on, so a terminal would send it nothing. If it does so later, wait for screen.modes.mouse.';
  throw withCode(new Error(reason), 'ERR_TTYSIG_NO_MOUSE');
}

/** Counted from 1, in cells or in pixels. */
function coordinates(at: Position, encoding: number, size: WindowSize): [x: number, y: number] {
  const { rows, columns } = assumedSize(size);
  const x = integer('The column', at.column, 0, columns - 1);
  const y = integer('The row', at.row, 0, rows - 1);
  if (encoding !== PIXELS) return [x + 1, y + 1];
  if (!size.xpixel || !size.ypixel) {
    throw invalid(
      'The program has asked for the mouse in pixels (mode 1016), and the window has no size in pixels. Give it one with resize({ xpixel, ypixel }).',
    );
  }
  const middle = (cell: number, width: number): number => Math.floor((cell + 0.5) * width) + 1;
  return [middle(x, size.xpixel / columns), middle(y, size.ypixel / rows)];
}

function report(code: number, [x, y]: [number, number], encoding: number, up: boolean): Buffer {
  if (encoding === SGR || encoding === PIXELS)
    return Buffer.from(`\x1b[<${code};${x};${y}${up ? 'm' : 'M'}`);
  // The older encodings do not tell which button was released.
  const button = 32 + (up ? code | 3 : code);
  if (encoding === URXVT) return Buffer.from(`\x1b[${button};${x};${y}M`);
  const most = encoding === UTF8 ? 2015 : 223;
  if (Math.max(x, y) > most)
    throw invalid(
      `The mouse encoding that the program has chosen ends at row and column ${most - 1}.`,
    );
  const text = `\x1b[M${String.fromCharCode(button, 32 + x, 32 + y)}`;
  return Buffer.from(text, encoding === UTF8 ? 'utf8' : 'latin1');
}

/** The cells on the straight way from one to another, without the first. */
function cellsBetween(from: Position, to: Position): Position[] {
  const [down, right] = [to.row - from.row, to.column - from.column];
  const length = Math.max(Math.abs(down), Math.abs(right));
  return Array.from({ length }, (_, at) => ({
    row: from.row + Math.round((down * (at + 1)) / length),
    column: from.column + Math.round((right * (at + 1)) / length),
  }));
}

/** The reports of a press, the moves and the release, or of one notch of the wheel. It must have passed `checkMouse`. */
export function mouseReports(
  code: number,
  [from, to]: [Position, Position],
  { mouse, mouseEncoding }: ModeValues,
  size: WindowSize,
): Buffer[] {
  const at = (place: Position, sent: number, up = false): Buffer =>
    report(sent, coordinates(place, mouseEncoding, size), mouseEncoding, up);
  const [press, release] = [at(from, mouse === X10 ? code & 3 : code), at(to, code, true)];
  if (mouse === X10 || code & WHEEL) return [press];
  const way = WITH_DRAGS.includes(mouse) ? cellsBetween(from, to) : [];
  return [press, ...way.map((place) => at(place, code | MOTION)), release];
}
