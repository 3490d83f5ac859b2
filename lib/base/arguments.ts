import { invalid, outOfRange, show, wrongType, wrongValue } from './errors';

/** A file descriptor, or anything that has one: `process.stdin`, a `FileHandle`, a node-pty terminal. */
export type Fd = number | { readonly fd: number };

export const MAX_INT = 0x7fffffff;

export function isOneOf<T>(list: readonly T[], value: unknown): value is T {
  return (list as readonly unknown[]).includes(value);
}

/** Looks up a key that a user typed, which may be 'constructor'. */
export function own<T>(table: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

export function integer(name: string, value: unknown, min: number, max: number): number {
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (!Number.isInteger(value) || value < min || value > max) {
    throw outOfRange(name, `an integer from ${min} to ${max}`, value);
  }
  return value;
}

export function boolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType(name, 'true or false', value);
  return value;
}

export function string(name: string, value: unknown): string {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value);
  return value;
}

/** A string that can be passed to a program. */
export function cString(name: string, value: unknown): string {
  const checked = string(name, value);
  if (checked.includes('\0')) throw wrongValue(name, 'free of NUL characters', value);
  return checked;
}

export function callback<T>(name: string, value: T): T {
  if (typeof value !== 'function') throw wrongType(name, 'a function', value);
  return value;
}

export function abortSignal(value: unknown): AbortSignal | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'object' && value && 'aborted' in value) return value as AbortSignal;
  throw wrongType('signal', 'an AbortSignal', value);
}

export function descriptor(fd: unknown): number {
  const wrapped = typeof fd === 'object' && fd !== null && 'fd' in fd;
  const value = wrapped ? fd.fd : fd;
  if (typeof value !== 'number')
    throw wrongType('fd', 'a number or an object with a numeric fd', fd);
  if (wrapped && value === -1) throw outOfRange('fd', 'open, but this handle is closed', value);
  return integer('fd', value, 0, MAX_INT);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** A promise, an AbortSignal or a RegExp has no keys, and would pass for `{}`. */
export function plainObject(name: string, value: unknown): asserts value is object {
  if (isThenable(value))
    throw wrongType(name, 'an object, not a promise that lacks its await', value);
  if (typeof value !== 'object' || value === null || Symbol.iterator in value)
    throw wrongType(name, 'an object', value);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  // An AbortController has the one key that options may need.
  if (['Object', 'Module', 'AbortController'].includes(kind) || Object.keys(value).length > 0)
    return;
  const example = kind === 'AbortSignal' ? ', such as { signal }' : '';
  throw wrongType(name, `an object${example}`, value);
}

/** Checks that `value` is an object with no other keys than `known`. */
export function keysOf(
  name: string,
  value: unknown,
  known: readonly string[],
  kind = 'option',
): void {
  plainObject(name, value);
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) throw unknownName(kind, key, known);
  }
}

/** The error for a name that is not among `known`: it offers the nearest, or lists the choices. */
export function unknownName(kind: string, name: unknown, known: readonly string[]): TypeError {
  const nearest = typeof name === 'string' ? nearestName(name, known) : undefined;
  const advice = nearest ? `Did you mean '${nearest}'?` : `The choices are: ${known.join(', ')}.`;
  return invalid(`Unknown ${kind} ${show(name)}. ${advice}`);
}

function nearestName(name: string, known: readonly string[]): string | undefined {
  if (name.length > 40) return undefined;
  let nearest: string | undefined;
  let least = name.length > 3 ? 3 : 2;
  const typed = name.toLowerCase();
  for (const candidate of known) {
    const meant = candidate.toLowerCase();
    const distance = editDistance(typed, meant);
    const startsRight = typed[0] === meant[0];
    // Letters left out, as in 'cols', are a likelier slip than two wrong ones.
    const abbreviates = typed.length > 2 && startsRight && distance === meant.length - typed.length;
    // Of two that are as near, the one with the right first letter wins.
    const edits = (abbreviates ? Math.min(distance, 1.5) : distance) + (startsRight ? 0 : 0.25);
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(from: string, to: string): number {
  const table: number[][] = [];
  const at = (row: number, column: number): number => table[row]?.[column] ?? Infinity;
  for (let row = 0; row <= from.length; row++) {
    const distances = (table[row] = [row]);
    for (let column = 1; column <= to.length; column++) {
      const swapped = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      distances[column] = Math.min(
        at(row - 1, column) + 1,
        at(row, column - 1) + 1,
        at(row - 1, column - 1) + Number(from[row - 1] !== to[column - 1]),
        swapped ? at(row - 2, column - 2) + 1 : Infinity,
      );
    }
  }
  return at(from.length, to.length);
}
