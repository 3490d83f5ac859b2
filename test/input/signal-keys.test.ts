import { describe, expect, test } from '@jest/globals';
import { signalKeys } from '../../lib';
import { launchers, program, pty, ready, start, states, thrown, until } from '../helpers';

const RAW = 'process.stdin.setRawMode(true);';
const PIPED = `process.stdin.pipe(signalKeys(0)).on('data', (data) => say('data ' + JSON.stringify(String(data)))); say('ready');`;

test('^C ends `program && echo next` by SIGINT, children and all', async () => {
  const code = program(
    `${RAW} require('node:child_process').spawn('sleep', ['600'], { stdio: 'ignore' }); ${PIPED}`,
  );
  await using job = await start('sh', ['-c', '"$0" -e "$1" && echo next', process.execPath, code]);
  await job.waitForOutput('ready');
  expect(await job.press('^C')).toEqual([]);
  await expect(job).toExitWith({ signal: 'SIGINT' });
  await until(async () => (await job.processes()).length === 0);
  expect(job.output).not.toMatch(/next|data/);
  await expect(job).toHaveRestoredTerminal();
});

test('without signalKeys, raw mode swallows ^C', async () => {
  await using job = await ready(
    `${RAW} onKey((key) => say('data ' + key.charCodeAt(0))); say('ready');`,
  );
  await job.press('^C');
  await job.waitForOutput('data 3');
});

test("^\\ kills, and Node's raw mode does not outlive the program", async () => {
  await using job = await ready(RAW + PIPED);
  await job.press('^\\');
  await expect(job).toExitWith({ signal: 'SIGQUIT' });
  await expect(job).toHaveRestoredTerminal();
});

describe.each(Object.entries(launchers))('%s', (_, launcher) => {
  test('^Z in each protocol stops the whole job, once', async () => {
    await using job = await ready(RAW + PIPED, {}, launcher);
    for (const parts of [
      ['\x1a'],
      ['\x1b[122;5u\x1b[122;5:3u'],
      ['\x1b[27;5;122~'],
      ['\x1b[12', '2;5u'],
    ]) {
      for (const part of parts) await job.write(part);
      await job.waitForStop();
      await until(async () => (await states(job)).every((state) => state === 'stopped'));
      await expect(job).toHaveRestoredTerminal();
      await job.fg();
      await job.waitForSettings({ icanon: false });
      await job.write('!');
      await job.waitForOutput('!"');
    }
    expect(job.signals.filter(({ signal }) => signal === 'SIGTSTP')).toHaveLength(4);
  });
});

test("it follows the terminal's current keys, calls listeners, and leaves a paste alone", async () => {
  await using job = await ready(
    `${RAW} for (const signal of ['SIGINT', 'SIGTSTP']) process.on(signal, say); ${PIPED}`,
  );
  job.configure({ intr: '^X', quit: null });
  await job.write('\x03\x1c\0\x1b[200~\x18\x1b[201~');
  await job.waitForOutput(JSON.stringify('\x03\x1c\0\x1b[200~\x18\x1b[201~').slice(1));
  await expect(job).not.toReceiveSignal('SIGINT', { timeout: 0 });
  for (const [key, signal] of [
    ['^X', 'SIGINT'],
    ['^Z', 'SIGTSTP'],
  ]) {
    await job.press(key);
    await job.waitForOutput(signal);
    await expect(job).toReceiveSignal(signal);
  }
  expect(job.state).toBe('running');
});

test('the emulated DSUSP stops the job when the consumer reads up to it, not when it is typed', async () => {
  await using job = await ready(`${RAW}
    const keys = process.stdin.pipe(signalKeys(0, { dsusp: true }));
    onKey((text) => text.includes('d') && say('typed'));
    process.on('SIGUSR2', () => keys.on('data', (data) => say('data ' + data)));
    say('ready');`);
  await job.write('ab\x19cd');
  await job.waitForOutput('typed');
  await expect(job).not.toBeStopped();
  job.kill('SIGUSR2');
  await expect(job).toBeStopped('SIGTSTP');
  expect(job.output).toMatch(/data ab\s*$/);
  await job.fg();
  await job.waitForOutput('data cd');
});

test('it refuses a terminal that is not ours, and a bad key', () => {
  using terminal = pty();
  expect(thrown(() => signalKeys(terminal.slave)).code).toBe('ERR_TTYSIG_NO_TERMINAL');
  expect(() => signalKeys(terminal.slave, { dsusp: 'ctrl+' })).toThrow(
    'dsusp must be one character',
  );
});
