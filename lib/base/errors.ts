import { getSystemErrorMap, inspect } from 'node:util';

/** Gives an error a `code`, and other properties as Node's own errors have them. */
export function withCode<E extends Error>(error: E, code: string, more: object = {}): E {
  return Object.assign(error, { code }, more);
}

/** Writes out the characters that a terminal would act on, or that would not show. */
export function escapeText(text: string): string {
  // Not a literal, whose Unicode tables V8 would load while it parses this file.
  const unsafe = new RegExp(String.raw`[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]`, 'gu');
  return text.replace(unsafe, (character) => {
    const code = character.codePointAt(0) ?? 0;
    const named = { 9: '\\t', 10: '\\n', 13: '\\r' }[code];
    const hex = code.toString(16);
    return named ?? (code < 0x100 ? `\\x${hex.padStart(2, '0')}` : `\\u{${hex}}`);
  });
}

/** A value as a message shows it: short, and on one line. */
export function show(value: unknown): string {
  const options = { depth: 0, breakLength: Infinity, maxStringLength: 60, maxArrayLength: 8 };
  return escapeText(inspect(value, options)).slice(0, 200);
}

const complaint = (name: string, expected: string, value: unknown): string =>
  `${name} must be ${expected}. Received ${show(value)}`;

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return withCode(new TypeError(complaint(name, expected, value)), 'ERR_INVALID_ARG_TYPE');
}

export function outOfRange(name: string, expected: string, value: unknown): RangeError {
  return withCode(new RangeError(complaint(name, expected, value)), 'ERR_OUT_OF_RANGE');
}

export function invalid(message: string): TypeError {
  return withCode(new TypeError(message), 'ERR_INVALID_ARG_VALUE');
}

export function wrongValue(name: string, expected: string, value: unknown): TypeError {
  return invalid(complaint(name, expected, value));
}

/** An error with one of our own codes, which all begin with `ERR_TTYSIG_`. */
export const failure = (code: string, message: string, options?: ErrorOptions): Error =>
  withCode(new Error(message, options), `ERR_TTYSIG_${code}`);

export const unsupported = (message: string): Error => failure('UNSUPPORTED', message);

/** The error of an aborted call, as Node's own APIs make it. */
export function aborted(signal: AbortSignal): Error {
  const error = new Error('The operation was aborted', { cause: signal.reason });
  return withCode(error, 'ABORT_ERR', { name: 'AbortError' });
}

/** An error like Node's own for a failed system call. `errno` is negative. */
export function systemError(
  errno: number,
  syscall: string,
  detail?: string,
): NodeJS.ErrnoException {
  const [code, text] = getSystemErrorMap().get(errno) ?? ['UNKNOWN', `error ${-errno}`];
  const message = `${code}: ${text}, ${syscall}${detail === undefined ? '' : ` ${detail}`}`;
  return withCode(new Error(message), code, { errno, syscall });
}
