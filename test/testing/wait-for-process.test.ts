import { expect, test } from '@jest/globals';
import { rejection, sh, start } from '../helpers';
import { named } from './trees';

test('it resolves with a process that starts later, as processes() gives it', async () => {
  await using job = await sh('read line; sleep 600; :');
  const waiting = job.waitForProcess(named('sleep 600'));
  await job.write('\n');
  const found = await waiting;
  expect(found).toMatchObject({ ppid: job.pid, state: 'running' });
  expect(await job.processes()).toContainEqual(found);
});

test('it sees a change of state, and consumes nothing', async () => {
  await using job = await start('sleep', ['600']);
  const stopped = ({ state }) => state === 'stopped';
  job.kill('SIGSTOP');
  expect(await job.waitForProcess(stopped)).toEqual(
    await job.waitForProcess(stopped, { timeout: 0 }),
  );
  await job.fg();
  expect((await rejection(job.waitForProcess(stopped, { timeout: 0 }))).code).toBe(
    'ERR_TTYSIG_TIMEOUT',
  );
});

test('a failure shows the function, and the processes that there are', async () => {
  await using job = await start('cat');
  const { message } = await rejection(
    job.waitForProcess(({ pid }) => pid !== job.pid, { timeout: 20 }),
  );
  expect(message).toContain('to have a process for which ({ pid }) => pid !== job.pid');
  expect(message).toContain(
    `It has ${job.pid} "cat". One that has left the session is seen only with \`descendants\`.`,
  );
});

test('it fails at once when the job ends, is closed, or the wait is aborted', async () => {
  const never = (job, options) =>
    rejection(job.waitForProcess(() => false, { timeout: Infinity, ...options }));
  await using ending = await start('true');
  expect((await never(ending)).code).toBe('ERR_TTYSIG_ENDED');

  await using job = await start('cat');
  expect((await never(job, { signal: AbortSignal.abort() })).name).toBe('AbortError');
  const waiting = never(job);
  await job.close();
  expect((await waiting).code).toBe('ERR_TTYSIG_CLOSED');
  expect((await rejection(job.waitForProcess(() => true))).code).toBe('ERR_TTYSIG_CLOSED');
});

test.each([
  [['cat'], 'predicate must be a function'],
  [[async () => false], 'must be true or false'],
  [[() => true, { timout: 1 }], "Did you mean 'timeout'?"],
  [[(one) => one.no.such], 'undefined'],
])('it rejects for %p', async (args, message) => {
  await using job = await start('cat');
  await expect(job.waitForProcess(...args)).rejects.toThrow(message);
});
