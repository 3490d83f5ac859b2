// Jest 30 refuses to load a module from the end of one concurrent test until the next one begins.
import { expect, test } from '@jest/globals';
import { setImmediate } from 'node:timers/promises';
import { isForeground } from '../../lib';
import { start } from '../helpers';

let ended;
const otherEnded = new Promise((resolve) => (ended = resolve)).then(() => setImmediate());

test.concurrent('a test ends while others run', async () => {
  expect(
    await start('true', []).then((job) => job.waitForExit().finally(() => job.close())),
  ).toMatchObject({ code: 0 });
  ended();
});

test.concurrent('the first look at a screen may follow the end of another test', async () => {
  await otherEnded;
  await using job = await start('echo', ['hello']);
  await job.waitForExit();
  expect((await job.screen()).lines).toContain('hello');
});

test.concurrent("a feature's first call may follow the end of another test", async () => {
  await otherEnded;
  expect(typeof isForeground()).toBe('boolean');
});
