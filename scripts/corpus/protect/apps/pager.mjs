// Pipes its output into less, as git does. With `shell` it leaves that to the shell.
import { spawn } from 'node:child_process';

const text = Array.from({ length: 100 }, (_, index) => `line${index + 1}\n`).join('');

if (process.argv[2] === 'shell') {
  // It stays as long as the reader does.
  process.stdout.on('error', () => process.exit(0));
  process.stdout.write(text);
  setInterval(() => process.stdout.write('\n'), 100);
} else {
  // ^C is the pager's.
  process.on('SIGINT', () => {});
  spawn('less', { stdio: ['pipe', 'inherit', 'inherit'] }).stdin.end(text);
}
