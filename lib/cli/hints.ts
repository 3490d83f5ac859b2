// The command line that a user probably meant.
import { existsSync } from 'node:fs';
import { escapeText } from '../base';

const PLAIN_WORD = /^[\w@%+=:,./-]+$/;
const MAX_LINE = 300;

/** The words as they would be typed into a shell. */
export function shellLine(words: string[]): string {
  const quoted = words.map((word) =>
    PLAIN_WORD.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  const line = quoted.join(' ');
  return escapeText(line.length > MAX_LINE ? `${line.slice(0, MAX_LINE)}…` : line);
}

const isProgram = (name: string): boolean =>
  name.includes('/')
    ? existsSync(name)
    : (process.env.PATH ?? '').split(':').some((folder) => existsSync(`${folder}/${name}`));

/**
 * For a program that was not found because its name is a whole command in quotes, or a variable. Otherwise it is empty.
 *
 * @param ours ttysig's own arguments.
 */
export function quotesHint(ours: string[], [command = '', ...args]: string[]): string {
  if (/^\w+=\S*$/.test(command))
    return `To set a variable, use env: ${shellLine(['ttysig', ...ours, '--', 'env', command, ...args])}`;
  const words = command.trim().split(/\s+/);
  const program = words.find((word) => !/^\w+=/.test(word));
  if (words.length < 2 || !program || !isProgram(program)) return '';
  const needsShell = program !== words[0] || !words.every((word) => PLAIN_WORD.test(word));
  const meant = needsShell ? ['sh', '-c', command] : words;
  const advice = needsShell ? 'ttysig starts no shell by itself' : 'Leave out the quotes';
  return `${advice}: ${shellLine(['ttysig', ...ours, '--', ...meant, ...args])}`;
}
