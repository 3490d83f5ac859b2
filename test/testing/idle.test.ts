import { expect, test } from '@jest/globals';
import { canTrace, ready, rejection, sh, testIf } from '../helpers';

const BUSY = 'for (const end = Date.now() + 600; Date.now() < end; );';

test('waitForIdle outlasts work that prints nothing, also that of a child', async () => {
  await using job = await ready(`process.stdin.setRawMode(true); say('ready');
    onKey(() => { require('child_process').spawnSync(process.execPath, ['-e', '${BUSY}']); say('done'); });`);
  await job.press('x');
  await job.waitForIdle();
  expect(job.output).toContain('done');
});

testIf(canTrace, 'only Linux shows time-outs')(
  'it outlasts a timer that is about to run out',
  async () => {
    await using job = await ready(`setTimeout(say, 700, 'done'); say('ready'); stay();`);
    await job.waitForIdle();
    expect(job.output).toContain('done');
  },
);

test('a job is idle if a timer only ticks, if it is stopped, and when it has ended', async () => {
  await using job = await ready(
    `setInterval(() => { for (const end = Date.now() + 3; Date.now() < end; ); }, 16); say('ready');`,
  );
  await job.waitForIdle();
  void job.press('^Z');
  await job.waitForIdle();
  expect(job.state).toBe('stopped');
  job.kill('SIGKILL');
  await job.waitForIdle();
  expect(job.state).toBe('exited');
});

test.each([
  ['while :; do echo .; done', /It keeps writing|Still at work/],
  ['while :; do :; done', /Still at work: \d+ "sh -c while/],
])('%s is never idle, and the failure says why', async (script, cause) => {
  await using job = await sh(script, { maxBuffer: 100 });
  expect(await rejection(job.waitForIdle({ timeout: 500 }))).toMatchObject({
    code: 'ERR_TTYSIG_TIMEOUT',
    message: expect.stringMatching(cause),
  });
});

test('a job that is closed is not taken for idle', async () => {
  const job = await sh('exec cat');
  await job.close();
  expect((await rejection(job.waitForIdle())).code).toBe('ERR_TTYSIG_CLOSED');
});
