// waitForRestoredTerminal, and the screen that it and its matcher call restored.
import { expect, test } from '@jest/globals';
import { CHANGES } from '../escapes/left-on';
import { asShell, rejection, sh, start } from '../helpers';

const SCREEN_NOW = { screen: true, timeout: 0 };

test('every mode counts, for the wait and for the matcher', async () => {
  await using job = await start('sleep', ['600'], { screen: true });
  for (const [name, on, off] of CHANGES) {
    asShell(job, on);
    const left = `still on: ${name}.`;
    await expect(job.waitForRestoredTerminal(SCREEN_NOW)).rejects.toThrow(left);
    await expect(expect(job).toHaveRestoredTerminal(SCREEN_NOW)).rejects.toThrow(left);
    await job.waitForRestoredTerminal();
    asShell(job, off);
    expect(await job.waitForRestoredTerminal({ screen: true })).toBeUndefined();
  }
});

test('a region as large as the window is none, also after a resize', async () => {
  await using job = await start('sleep', ['600']);
  asShell(job, '\x1b[1;24r');
  await job.waitForRestoredTerminal(SCREEN_NOW);
  job.resize({ rows: 30 });
  await job.waitForRestoredTerminal(SCREEN_NOW);
});

test('it waits for the settings, and fails as other waits do', async () => {
  await using job = await sh('stty -echo; echo ready; read line; stty echo; read line');
  await job.waitForOutput('ready');
  expect(await rejection(job.waitForRestoredTerminal({ timeout: 0 }))).toMatchObject({
    code: 'ERR_TTYSIG_TIMEOUT',
    message: expect.stringContaining('echo is false, not true'),
  });
  for (const [options, message] of [
    [{ signal: AbortSignal.abort() }, 'aborted'],
    [{ screeen: true }, "Did you mean 'screen'?"],
    [{ screen: 1 }, 'screen must be true or false'],
  ])
    await expect(job.waitForRestoredTerminal(options)).rejects.toThrow(message);
  await Promise.all([job.waitForRestoredTerminal(), job.write('\n')]);
  await job.hangup();
  await expect(job.waitForRestoredTerminal()).rejects.toMatchObject({ code: 'ERR_TTYSIG_ENDED' });
  await job.close();
  await expect(job.waitForRestoredTerminal()).rejects.toMatchObject({ code: 'ERR_TTYSIG_CLOSED' });
});
