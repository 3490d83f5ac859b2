import { existsSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { Listr } from 'listr2';

const stage = (title, file) => ({
  title,
  async task(_, task) {
    task.title = `${title} now`;
    while (!existsSync(file)) await pause(50);
    task.title = title;
  },
});

console.log('Welcome');
await new Listr([stage('Working', 'worked'), stage('Saving', 'saved')]).run();
