// Keys while another group of the session has the terminal.
import { describe, expect, test } from '@jest/globals';
import { installed, rejection, start, testIf, until } from '../helpers';

async function shellRunning(name, args) {
  const shell = await start(name, args, { env: { ...process.env, PS1: 'shell> ', ENV: '' } });
  await shell.waitForOutput('shell> ');
  await shell.write(`sh -c 'echo "group $$."; exec sleep 600'\n`);
  const pgid = Number((await shell.waitForOutput(/group (\d+)\./))[1]);
  return [shell, pgid];
}

describe.each([
  ['bash', ['--norc', '-i']],
  ['zsh', ['-f', '-i']],
  ['dash', ['-i']],
])("%s's command", (name, args) => {
  testIf(installed(name), `${name} is not installed`)(
    'gets each key, and the event names its group',
    async () => {
      const [started, pgid] = await shellRunning(name, args);
      await using shell = started;
      expect(await shell.press('x')).toEqual([]);
      expect(await shell.press('^Z')).toEqual(['SIGTSTP']);
      await shell.waitForText(/(Stopped|[Ss]uspended)[^]*shell> /);
      await shell.write('fg\n');
      await until(async () => (await shell.processes()).every(({ state }) => state === 'running'));
      expect(await shell.press('^C')).toEqual(['SIGINT']);
      await shell.waitForText('shell> ');
      expect(await shell.processes()).toHaveLength(1);
      expect(shell.signals.filter((event) => 'pgid' in event)).toMatchObject([
        { signal: 'SIGTSTP', pgid },
        { signal: 'SIGINT', pgid },
      ]);
      expect(await shell.press('^C')).toEqual(['SIGINT']);
      expect(Object.keys(shell.signals.at(-1))).toEqual(['type', 'signal', 'origin']);
    },
  );
});

test('a key that is written, not pressed, shows too', async () => {
  const [started, pgid] = await shellRunning('sh', ['-i']);
  await using shell = started;
  await shell.write('abc\x03');
  expect(await shell.waitForSignal('SIGINT', { timeout: 0 })).toMatchObject({ pgid });
});

testIf(process.platform !== 'openbsd', 'its sh hands the terminal over only when interactive')(
  'a failure says who has the terminal, and who got the key',
  async () => {
    await using job = await start('sh', [
      '-c',
      `set -m; sh -c 'trap "" INT; echo "group $$."; exec sleep 600'; :`,
    ]);
    const [, pgid] = await job.waitForOutput(/group (\d+)\./);
    const failure = async () => (await rejection(job.waitForExit({ timeout: 0 }))).message;
    expect(await failure()).toContain(`another group, ${pgid}, has its terminal`);
    for (let round = 0; round < 50; round++) expect(await job.press('^C')).toEqual(['SIGINT']);
    expect(await failure()).toContain(`SIGINT went to group ${pgid}`);
    expect(await job.processes()).toHaveLength(2);
  },
);
