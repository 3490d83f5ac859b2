// With `raw` it only pauses its prompt, and so less starts in raw mode.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';

const open = () => createInterface({ input: process.stdin, output: process.stdout });

let prompt = open();
const file = await prompt.question('File? ');

// ^C is the pager's.
process.on('SIGINT', () => {});
if (process.argv[2] === 'raw') {
  prompt.pause();
  spawnSync('less', [file], { stdio: 'inherit' });
} else {
  prompt.close();
  await once(spawn('less', [file], { stdio: 'inherit' }), 'exit');
  prompt = open();
}

await prompt.question('More? ');
prompt.close();
