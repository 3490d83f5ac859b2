import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { fixture, loads, root, sh, start, slow, SLOW_ONLY, testIf } from '../helpers';

const NOW = { timeout: 0 };

test('toReceiveSignal', async () => {
  await using job = await start('cat');
  await expect(job).not.toReceiveSignal('SIGWINCH');
  await expect(expect(job).toReceiveSignal('SIGWINCH', NOW)).rejects.toThrow(
    'waiting for `cat` to get SIGWINCH',
  );
  job.kill('SIGWINCH', { group: true });
  await expect(job).not.toReceiveSignal('SIGWINCH', { origin: 'kernel', ...NOW });
  await expect(job).toReceiveSignal('SIGWINCH', { origin: 'harness' });
  job.resize({ rows: 5 });
  await expect(expect(job).not.toReceiveSignal('SIGWINCH', NOW)).rejects.toThrow(
    'Expected `cat` not to get SIGWINCH, but it did',
  );
});

test('toBeStopped', async () => {
  await using job = await start('cat');
  await expect(job).not.toBeStopped();
  await expect(expect(job).toBeStopped(undefined, NOW)).rejects.toThrow('to stop');
  await job.press('^Z');
  await expect(job).toBeStopped('SIGTSTP');
  await expect(job).not.toBeStopped('SIGTTIN');
  await expect(expect(job).toBeStopped('SIGTTIN')).rejects.toThrow(
    'to stop by SIGTTIN, but it stopped by SIGTSTP',
  );
  await expect(expect(job).not.toBeStopped()).rejects.toThrow('not to stop, but it did');
});

test('toExitWith', async () => {
  await using job = await sh('read line; exit 130');
  await expect(job).not.toExitWith({ code: 130 }, NOW);
  void job.write('\n');
  await expect(expect(job).not.toExitWith({ code: 130 })).rejects.toThrow(
    'not to exit with status 130, but it did',
  );
  await expect(job).toExitWith({ code: 130 });
  await expect(job).not.toExitWith({ code: 0 });
  await expect(expect(job).toExitWith({ signal: 'SIGINT' })).rejects.toThrow(
    'to die by SIGINT, but it exited with status 130',
  );
});

test('toHaveSettings and toHaveRestoredTerminal', async () => {
  await using job = await sh('read line; stty -echo; read line; stty echo', {
    settings: { intr: '^X' },
  });
  await expect(job).not.toHaveSettings({ echo: false, intr: '^X' });
  await expect(expect(job).not.toHaveRestoredTerminal(NOW)).rejects.toThrow(
    "to change the terminal's settings",
  );
  await job.write('\n');
  await expect(job).not.toHaveRestoredTerminal();
  await expect(job).toHaveSettings({ echo: false });
  await expect(expect(job).not.toHaveSettings({ echo: false }, NOW)).rejects.toThrow(
    'not to have the settings',
  );
  await expect(expect(job).toHaveRestoredTerminal(NOW)).rejects.toThrow('echo is false, not true');
  await job.write('\n');
  await expect(job).toHaveRestoredTerminal();
});

test('a mistake, or a closed job, fails under .not too', async () => {
  const starting = start('cat');
  await expect(expect(starting).not.toBeStopped()).rejects.toThrow('an awaited spawnJob()');
  const job = await starting;
  await expect(expect(job).not.toReceiveSignal('SIGINTT')).rejects.toThrow(
    "Did you mean 'SIGINT'?",
  );
  await expect(expect(job).not.toReceiveSignal('SIGINT', { origin: 'kernal' })).rejects.toThrow(
    "Did you mean 'kernel'?",
  );
  await expect(expect(job).not.toExitWith({})).rejects.toThrow('either { code } or { signal }');
  await job.close();
  await expect(expect(job).not.toExitWith({ code: 0 })).rejects.toThrow('the job is closed');
  await expect(expect(job).not.toHaveSettings({ echo: false })).rejects.toThrow(
    'the job is closed',
  );
});

for (const [name, args, summary] of [
  [
    'Vitest',
    ['node_modules/vitest/vitest.mjs', 'run', '--root', fixture('runners'), 'vitest'],
    /Tests\s+2 passed/,
  ],
  [
    "Jest's set-up file",
    ['node_modules/jest/bin/jest.js', '-c', fixture('runners/jest.config.cjs')],
    /Tests: +4 passed/,
  ],
  [
    "Vitest's set-up file",
    [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--root',
      fixture('runners'),
      '-c',
      'set-up.config.mjs',
    ],
    /Tests\s+4 passed/,
  ],
  ['node:test', ['--test', '--test-reporter=tap', fixture('runners/node.spec.mjs')], /# pass 2/],
])
  testIf(
    !name.includes('Vitest') || (slow && loads('rollup')),
    slow ? 'Rollup has no binary for this system' : SLOW_ONLY,
  )(`it all works under ${name}`, () => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: root,
      encoding: 'utf8',
      // A job that is left open keeps Jest from ending.
      timeout: 100_000,
      env: { ...process.env, NO_COLOR: '1' },
    });
    expect({ status, output: stdout + stderr }).toEqual({
      status: 0,
      output: expect.stringMatching(summary),
    });
  });

test('a Jest worker ends by itself after jobs that were closed, forgotten or listened to', () => {
  const args = [
    'node_modules/jest/bin/jest.js',
    '-c',
    fixture('runners/workers.config.cjs'),
    '--no-cache',
  ];
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    encoding: 'utf8',
    timeout: 100_000,
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/2 passed/) });
  expect(stderr).not.toContain('failed to exit gracefully');
});
