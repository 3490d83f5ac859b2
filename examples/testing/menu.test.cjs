// A test of a prompt, for Jest or Vitest. Run it with one of these:
//   npx jest --config examples/testing/jest.config.cjs
//   npx vitest run --root examples/testing
/* global expect, test */
const { spawnJob } = require('ttysig/testing');

// The same colours and symbols on every machine.
const env = { FORCE_COLOR: '1', NO_COLOR: undefined, CI: undefined };
const highlighted = { style: { foreground: 'cyan' } };

test('the list keeps its place through Ctrl-Z and fg', async () => {
  const options = { env, extendEnv: true, timeout: 30_000 };
  const job = await spawnJob(process.execPath, [`${__dirname}/menu.mjs`], options);
  await expect(job).toShow('apple', highlighted);

  await job.press('down', 'down', 'up');
  await job.waitForIdle();
  await expect(job).toShow('banana', highlighted);
  await expect(job).not.toShow('apple', highlighted);
  await expect(job).not.toHaveRestoredTerminal({ screen: true });

  await job.press('ctrl+z');
  await expect(job).toBeStopped('SIGTSTP');
  await expect(job).toHaveRestoredTerminal({ screen: true });

  // The list is drawn again below the old one, where a shell's prompt would have been.
  await job.fg();
  await job.waitForIdle();
  expect((await job.screen()).toStyledText()).toMatchSnapshot();

  await job.press('enter');
  await expect(job).toShow('You chose banana.');
  await expect(job).toExitWith({ code: 0 });
  await expect(job).toHaveRestoredTerminal({ screen: true });
}, 60_000);
