import { types } from 'node:util';
import { escapeText, isThenable, wrongType, wrongValue } from '../../base';
import { quote } from '../quote';
import type { Pattern } from '../types';

const SHOWN_PATTERN = 200;

/** A checked pattern. A RegExp is copied, so that its `lastIndex` plays no part. */
export function patternOf(value: unknown, name = 'pattern'): Pattern {
  if (typeof value === 'string') return value;
  if (!types.isRegExp(value)) throw wrongType(name, 'a string or a RegExp', value);
  return new RegExp(value.source, value.flags.replace('g', ''));
}

export function patternsOf(value: unknown): Pattern[] {
  if (!Array.isArray(value)) return [patternOf(value)];
  if (value.length === 0) throw wrongValue('patterns', 'one or more', value);
  return Array.from(value, (one, index) => patternOf(one, `patterns[${index}]`));
}

export function describePattern(pattern: Pattern): string {
  const text = String(pattern);
  const start = text.slice(0, SHOWN_PATTERN);
  const shown = typeof pattern === 'string' ? quote(start) : escapeText(start);
  return text.length > SHOWN_PATTERN ? `${shown}…` : shown;
}

export type Test<T> = [description: string, test: (value: T) => boolean];

/** A function of the user's, as a test of `what`. */
export function predicateTest<T>(what: string, predicate: unknown): Test<T> {
  if (typeof predicate !== 'function') throw wrongType('predicate', 'a function', predicate);
  const test = (value: T): boolean => {
    const result = (predicate as (value: T) => unknown)(value);
    if (isThenable(result)) throw wrongType("The function's result", 'true or false', result);
    return Boolean(result);
  };
  const source = escapeText(String(predicate).replace(/\s+/g, ' ').slice(0, 120));
  return [`${what} for which ${source}`, test];
}

export function firstMatch(pattern: Pattern, input: string): RegExpExecArray | undefined {
  if (typeof pattern !== 'string') {
    pattern.lastIndex = 0;
    return pattern.exec(input) ?? undefined;
  }
  // Not as a RegExp, which can only be so long.
  const index = input.indexOf(pattern);
  const match: [string] = [pattern];
  return index < 0
    ? undefined
    : (Object.assign(match, { index, input, groups: undefined }) as never);
}

/** Whether a match starts in the first `size` characters. It reads no further than it must. */
function startsWithin(pattern: Pattern, input: string, size: number): boolean {
  if (size >= input.length) return true;
  if (typeof pattern === 'string') return input.slice(0, size + pattern.length).includes(pattern);
  if (pattern.sticky) return firstMatch(pattern, input) !== undefined;
  return new RegExp(`[^]{0,${size}}?(?:${pattern.source})`, `${pattern.flags}y`).test(input);
}

export interface EarliestMatch {
  match: RegExpExecArray;
  which: number;
}

/** The match that starts first; of two that start together, that of the earlier pattern. */
export function earliestMatch(patterns: Pattern[], input: string): EarliestMatch | undefined {
  // In widening steps, or a pattern that never comes would be looked for to the end at each wait.
  for (let size = patterns.length > 1 ? 256 : Infinity; ; size *= 16) {
    let best: EarliestMatch | undefined;
    patterns.forEach((pattern, which) => {
      const match = startsWithin(pattern, input, size) ? firstMatch(pattern, input) : undefined;
      if (match && match.index < (best?.match.index ?? Infinity)) best = { match, which };
    });
    if (best || size >= input.length) return best;
  }
}
