import { plainObject, string, wrongValue } from '../base';
import type { JobOptions } from './types';

export type Environment = NonNullable<JobOptions['env']>;

/** Ours, but for what describes our own terminal. */
export const defaultEnvironment = (): NodeJS.ProcessEnv => ({
  ...process.env,
  TERM: 'xterm-256color',
  LINES: undefined,
  COLUMNS: undefined,
});

/** A string that can be passed to a program. */
export function text(name: string, value: unknown): string {
  const checked = string(name, value);
  if (checked.includes('\0')) throw wrongValue(name, 'free of NUL characters', value);
  return checked;
}

/** Checks an environment, and gives it as `NAME=value`. */
export function variablesOf(env: Environment): string[] {
  plainObject('env', env);
  return Object.entries(env).flatMap(([name, value]) => {
    if (!/^[^=\0]+$/.test(name))
      throw wrongValue('A name in env', "not empty, and free of '=' and NUL", name);
    return value === undefined ? [] : `${name}=${text(`env.${name}`, value)}`;
  });
}
