// Files say when each stage is over, so a key finds the same stage on a machine of any speed.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import ora from 'ora';

writeFileSync('lock', '');
process.on('SIGINT', () => {
  rmSync('lock');
  process.exit(130);
});

const spinner = ora({ text: 'Working', interval: 60_000 }).start();
const cell = new Int32Array(new SharedArrayBuffer(4));
while (!existsSync('worked')) Atomics.wait(cell, 0, 0, 50);

spinner.text = 'Saving';
spinner.render();
while (!existsSync('saved')) await pause(50);
spinner.succeed('Done');
rmSync('lock');
