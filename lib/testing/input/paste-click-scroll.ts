// What a person does beside pressing keys: pasting, clicking, dragging and turning the wheel.
import { types } from 'node:util';
import { integer, invalid, keysOf, string, withCode, wrongType } from '../../base';
import { assumedSize } from '../../escapes/emulator';
import { tcgetwinsize, type WindowSize } from '../../termios';
import type { Harness } from '../harness/harness';
import type { ClickOptions, Position, ScrollOptions } from '../types';
import { describePattern, patternOf } from '../waits/patterns';
import { buttonCode, checkMouse, mouseReports, wheelCode } from './mouse';

const PASTE_END = '\x1b[201~';
const MAX_NOTCHES = 1000;

/** Input whose bytes depend on the screen's modes and text, as they are when its turn comes. */
export interface InputAction {
  /** For a failure's list of the last input. */
  name: string;
  times: number;
  /** The program gets each part in a read of its own. */
  parts: () => Buffer[];
}

export function paste({ record }: Harness, text: unknown): InputAction {
  // As terminals do, since that is what Enter sends.
  const lines = string('text', text).replace(/\r?\n/g, '\r');
  const parts = (): Buffer[] => {
    if (!record.modes.values.bracketedPaste) return [Buffer.from(lines)];
    if (lines.includes(PASTE_END))
      throw invalid(
        'The text holds ESC [201~, which would end the paste early. Use write() for that.',
      );
    return [Buffer.from(`\x1b[200~${lines}${PASTE_END}`)];
  };
  return { name: `a paste of ${lines.length} characters`, times: 1, parts };
}

type Locate = (size: WindowSize) => Position;

function targetOf(harness: Harness, target: unknown): [name: string, locate: Locate] {
  if (typeof target === 'string' || types.isRegExp(target)) {
    const pattern = patternOf(target);
    const locate = (): Position => {
      const found = harness.snapshot().find(pattern);
      if (found) return found;
      const message = `${describePattern(pattern)} is not on the screen of ${harness.command}. If it comes later, wait for it with waitForScreen.`;
      const report = harness.describe({ screen: true });
      throw withCode(new Error(`${message}\n${report}`), 'ERR_TTYSIG_NOT_FOUND');
    };
    return [describePattern(pattern), locate];
  }
  const { row, column } = (target ?? {}) as Partial<Position>;
  if (typeof row !== 'number' || typeof column !== 'number')
    throw wrongType('The target', 'a string, a RegExp or { row, column }', target);
  return [`row ${row}, column ${column}`, () => ({ row, column })];
}

function mouse(harness: Harness, code: number, from: Locate, to = from): InputAction['parts'] {
  let way: [Position, Position] | undefined;
  return () => {
    const modes = harness.record.modes.values;
    checkMouse(code, modes);
    const size = harness.withTerminal('to take input', tcgetwinsize);
    // The pointer stays where it is while the text under it scrolls.
    return mouseReports(code, (way ??= [from(size), to(size)]), modes, size);
  };
}

function buttonOf(options: ClickOptions = {}): number {
  keysOf('options', options, ['button', 'modifiers']);
  return buttonCode(options.button, options.modifiers);
}

export function click(harness: Harness, where: unknown, options?: ClickOptions): InputAction {
  const code = buttonOf(options);
  const [name, locate] = targetOf(harness, where);
  const reports = mouse(harness, code, locate);
  return { name: `a click on ${name}`, times: 1, parts: () => [Buffer.concat(reports())] };
}

export function drag(
  harness: Harness,
  from: unknown,
  to: unknown,
  options?: ClickOptions,
): InputAction {
  const code = buttonOf(options);
  const [[first, start], [last, end]] = [targetOf(harness, from), targetOf(harness, to)];
  return {
    name: `a drag from ${first} to ${last}`,
    times: 1,
    parts: mouse(harness, code, start, end),
  };
}

function middleOf(size: WindowSize): Position {
  const { rows, columns } = assumedSize(size);
  return { row: rows >> 1, column: columns >> 1 };
}

export function scroll(
  harness: Harness,
  direction: unknown,
  options: ScrollOptions = {},
): InputAction {
  keysOf('options', options, ['times', 'at']);
  const code = wheelCode(direction);
  const times = integer('times', options.times ?? 1, 0, MAX_NOTCHES);
  const locate = options.at === undefined ? middleOf : targetOf(harness, options.at)[1];
  const name = `${times} × the wheel ${code & 1 ? 'down' : 'up'}`;
  return { name, times, parts: mouse(harness, code, locate) };
}
