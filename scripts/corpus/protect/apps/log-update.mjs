import { existsSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import logUpdate from 'log-update';

console.log('Welcome');
logUpdate('Progress\nWorking now');
while (!existsSync('worked')) await pause(50);
logUpdate('Progress\nSaving now');
while (!existsSync('saved')) await pause(50);
logUpdate('Done');
logUpdate.done();
