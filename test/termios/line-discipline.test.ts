// The terminals of macOS and the BSDs do more with input than Linux's. None of that may show.
import { describe, expect, test } from '@jest/globals';
import { count, node, ready, until } from '../helpers';

describe('input that was typed ahead is kept, and not shown', () => {
  test('after a secret', async () => {
    await using job = await node(`(async () => {
      const first = await readSecret('One: ');
      say('got ' + [first, await readSecret('Two: ')].map((secret) => secret.length));
    })()`);
    await job.waitForOutput('One: ');
    await job.write('first\rsecond\r');
    await job.waitForEnd();
    expect(job.output).toBe('One: \r\nTwo: \r\ngot 5,6\r\n');
  });

  test.each([
    ['when a guard ends', `const guard = configure(0, { mode: 'cbreak' });`, 'guard.restore()'],
    [
      'when a guard ends and a stream is open',
      `process.stdin; const guard = configure(0, { mode: 'cbreak' });`,
      'guard.restore()',
    ],
    [
      'after tcsetattr',
      `const modes = tcgetattr(0); tcsetattr(0, 0, modes.with({ mode: 'cbreak' }));`,
      'tcsetattr(0, 0, modes)',
    ],
  ])('%s', async (_, begin, end) => {
    await using job = await ready(`${begin} stay();
      process.on('SIGUSR2', () => { ${end}; onKey((text) => say('got ' + text.length)); });
      say('ready');`);
    await job.write('hidden\n');
    job.kill('SIGUSR2');
    await job.waitForOutput(/got \d+\s+/);
    expect(job.output).toBe('ready\r\ngot 7\r\n');
  });
});

test('in cbreak, ^V and ^O are keys like any other', async () => {
  await using job = await ready(`configure(0, { mode: 'cbreak' });
    onKey((text) => say(Buffer.from(text).join('\\n'))); say('ready');`);
  for (const key of ['^V', '^O', 'x']) await job.press(key);
  await job.waitForText('120\n');
  expect(job.output).toBe('ready\r\n22\r\n15\r\n120\r\n');
});

test('leave gets through while ^O has output discarded', async () => {
  await using job = await ready(
    `configure(0, { echo: false }, { leave: '(left)' }); say('ready'); stay();`,
  );
  await job.press('^O');
  job.kill('SIGTERM');
  await job.waitForEnd();
  expect(job.output).toContain('(left)');
  await expect(job).toHaveRestoredTerminal();
});

test('in raw mode, a long paste rings no bell', async () => {
  await using job = await ready(
    `configure(0, { mode: 'raw' }); let size = 0;
    onKey((text) => (size += text.length) === 1e5 && say('all')); say('ready');`,
    { settings: { imaxbel: true } },
  );
  await job.write('x'.repeat(1e5));
  await until(() => job.output.includes('all'));
  expect(count(job, '\x07')).toBe(0);
});

test('a tcsetattr that stops a background job takes effect after fg', async () => {
  await using job = await node(
    `tcsetattr(0, 0, tcgetattr(0).with({ echo: false })); say('done'); stay();`,
    { background: true },
  );
  await expect(job).toBeStopped('SIGTTOU');
  await job.fg();
  await job.waitForOutput('done');
  await expect(job).toHaveSettings({ echo: false });
});
