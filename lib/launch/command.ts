// The arguments of spawnForeground, checked, and with the defaults filled in.
import type { SpawnOptions, StdioOptions } from 'node:child_process';
import { cString, invalid, isOneOf, plainObject, wrongType, wrongValue } from '../base';

export type Stdio = Exclude<StdioOptions, string>;

export interface Command {
  file: string;
  args: string[];
  options: SpawnOptions & { stdio: Stdio };
}

const STDIO_NAMES = ['inherit', 'pipe', 'ignore', 'overlapped'] as const;

function stdioOf(stdio: unknown): Stdio {
  if (isOneOf(STDIO_NAMES, stdio)) return [stdio, stdio, stdio];
  if (!Array.isArray(stdio))
    throw wrongValue('stdio', `an array, or one of ${STDIO_NAMES.join(', ')}`, stdio);
  return Array.from({ length: Math.max(3, stdio.length) }, (_, at) => (stdio as Stdio)[at]);
}

export function commandOf(command: unknown, args: unknown, options: SpawnOptions): Command {
  const file = cString('command', command);
  if (file === '') throw wrongValue('command', 'the name or path of a program', file);
  if (!Array.isArray(args)) throw wrongType('args', 'an array of strings', args);
  plainObject('options', options);
  if (options.detached)
    throw invalid('A detached child has no terminal. Use spawn, or leave `detached` out.');
  if (options.argv0 !== undefined) cString('argv0', options.argv0);
  return {
    file,
    args: Array.from(args, (arg, index) => cString(`args[${index}]`, arg)),
    options: { ...options, stdio: stdioOf(options.stdio ?? 'inherit') },
  };
}

/** The file that Node would run, and its whole argv (Node's normalizeSpawnArguments). */
export function fileAndArgv({ file, args, options }: Command): [string, string[]] {
  const { shell, argv0 } = options;
  if (!shell) return [file, [argv0 ?? file, ...args]];
  const path = shell === true ? '/bin/sh' : cString('shell', shell);
  return [path, [argv0 ?? path, '-c', [file, ...args].join(' ')]];
}
