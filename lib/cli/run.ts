// `ttysig run`: the whole launcher, as a command.
import { fstatSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { addon, invalid, isSupported, show } from '../base';
import { exitAs, spawnForeground } from '../index';
import { quotesHint } from './hints';

/** The highest descriptor that every shell can redirect. */
const LAST_DESCRIPTOR = 9;

function typeOf(fd: number): number | undefined {
  try {
    return fstatSync(fd).mode & 0o170000;
  } catch {
    return undefined;
  }
}

/**
 * Node closes the descriptors after 2 in its children, and does not tell which of them it was given.
 * It keeps no file open itself. On Linux its own begin with one of no type, at the lowest free number (libuv's epoll_create1).
 */
function inheritedDescriptors(): (number | 'ignore')[] {
  const types = Array.from({ length: LAST_DESCRIPTOR - 2 }, (_, at) => typeOf(at + 3));
  const firstOwn = process.platform === 'linux' ? types.indexOf(0) : -1;
  const kept = types.map((type, at) => type === 0o100000 || (type !== undefined && at < firstOwn));
  return kept.slice(0, kept.lastIndexOf(true) + 1).map((keep, at) => (keep ? at + 3 : 'ignore'));
}

/** With a shell's status. */
function fail(argv: string[], { code, errno = 0, message }: NodeJS.ErrnoException): never {
  const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
  const text = code === 'ENOENT' ? 'command not found' : `cannot be run: ${reason}`;
  const hint = code === 'ENOENT' ? quotesHint(['run'], argv) : '';
  process.stderr.write(`ttysig: ${show(argv[0])}: ${text}${hint && `. ${hint}`}\n`);
  return exitAs(code === 'ENOENT' ? 127 : 126, null);
}

export function run(words: string[]): void {
  const [command, ...args] = words[0] === '--' ? words.slice(1) : words;
  if (!command) throw invalid('Give the program to run: ttysig run -- command [args…]');
  if (words[0] !== '--' && command.startsWith('-'))
    throw invalid(`Unknown option ${show(command)}. ttysig run takes none.`);
  try {
    const child = spawnForeground(command, args, { stdio: [0, 1, 2, ...inheritedDescriptors()] });
    child
      .on('error', (error) => child.pid === undefined && fail([command, ...args], error))
      .on('exit', exitAs);
    if (process.pid === 1 && isSupported)
      process.on('SIGCHLD', () => addon().reapOrphans(child.pid ?? 0));
  } catch (error) {
    // Node throws for the less usual causes, such as ENOTDIR and E2BIG: ChildProcess.prototype.spawn.
    fail([command, ...args], error as NodeJS.ErrnoException);
  }
}
