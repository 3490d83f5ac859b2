// What a person does beside pressing keys: pasting, clicking and turning the wheel.
import { types } from 'node:util';
import { integer, invalid, keysOf, string, withCode, wrongType } from '../../base';
import { assumedSize } from '../../escapes/emulator';
import { tcgetwinsize, type WindowSize } from '../../termios';
import type { Session } from '../session/session';
import type { ClickOptions, Position, ScrollOptions } from '../types';
import { describePattern, patternOf } from '../waits/patterns';
import { buttonCode, checkMouse, mouseBytes, wheelCode } from './mouse';

const PASTE_END = '\x1b[201~';
const MAX_NOTCHES = 1000;

/** Input whose bytes depend on the program's modes and its screen, as they are when its turn comes. */
export interface Gesture {
  /** For a failure's list of the last input. */
  name: string;
  times: number;
  bytes: () => Buffer;
}

export function paste({ record }: Session, text: unknown): Gesture {
  // As terminals do, since that is what Enter sends.
  const lines = string('text', text).replace(/\r?\n/g, '\r');
  const bytes = (): Buffer => {
    if (!record.modes.values.bracketedPaste) return Buffer.from(lines);
    if (lines.includes(PASTE_END))
      throw invalid(
        'The text holds ESC [201~, which would end the paste early. Use write() for that.',
      );
    return Buffer.from(`\x1b[200~${lines}${PASTE_END}`);
  };
  return { name: `a paste of ${lines.length} characters`, times: 1, bytes };
}

type Target = [name: string, locate: (size: WindowSize) => Position];

function targetOf(session: Session, target: unknown): Target {
  if (typeof target === 'string' || types.isRegExp(target)) {
    const pattern = patternOf(target);
    const locate = (): Position => {
      const found = session.snapshot().find(pattern);
      if (found) return found;
      const message = `${describePattern(pattern)} is not on the screen of ${session.command}. If it comes later, wait for it with waitForScreen.`;
      throw withCode(
        new Error(`${message}\n${session.describe({ screen: true })}`),
        'ERR_TTYSIG_NOT_FOUND',
      );
    };
    return [describePattern(pattern), locate];
  }
  const { row, column } = (target ?? {}) as Partial<Position>;
  if (typeof row !== 'number' || typeof column !== 'number')
    throw wrongType('The target', 'a string, a RegExp or { row, column }', target);
  return [`row ${row}, column ${column}`, () => ({ row, column })];
}

function mouse(session: Session, code: number, [, locate]: Target): Gesture['bytes'] {
  let at: Position | undefined;
  return () => {
    const modes = session.record.modes.values;
    checkMouse(code, modes);
    const size = session.withTerminal('to take input', tcgetwinsize);
    // The pointer stays where it is while the text under it scrolls.
    return mouseBytes(code, (at ??= locate(size)), modes, size);
  };
}

export function click(session: Session, where: unknown, options: ClickOptions = {}): Gesture {
  keysOf('options', options, ['button', 'modifiers']);
  const [code, target] = [buttonCode(options.button, options.modifiers), targetOf(session, where)];
  return { name: `a click on ${target[0]}`, times: 1, bytes: mouse(session, code, target) };
}

const MIDDLE: Target = [
  'the middle',
  (size) => {
    const { rows, columns } = assumedSize(size);
    return { row: rows >> 1, column: columns >> 1 };
  },
];

export function scroll(session: Session, direction: unknown, options: ScrollOptions = {}): Gesture {
  keysOf('options', options, ['times', 'at']);
  const code = wheelCode(direction);
  const times = integer('times', options.times ?? 1, 0, MAX_NOTCHES);
  const target = options.at === undefined ? MIDDLE : targetOf(session, options.at);
  const name = `${times} × the wheel ${code & 1 ? 'down' : 'up'}`;
  return { name, times, bytes: mouse(session, code, target) };
}
