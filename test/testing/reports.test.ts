// What a failure shows.
import { describe, expect, test } from '@jest/globals';
import { ciVariablesIn } from '../../lib/testing/inspection';
import { spawnSync } from 'node:child_process';
import { fixture, loads, node, ready, rejection, root, sh, start, testIf } from '../helpers';

const NOW = { timeout: 0 };
const failure = async (wait) => (await rejection(wait)).message;

test('the cause of a crash can be read above its trace', async () => {
  // Each call stands on a line of its own, since newer Nodes fold frames that are alike.
  await using job = await node(`Error.stackTraceLimit = 15;
    ${'(() =>\n'.repeat(20)} { throw new TypeError('no ' + 'config'); } ${')()'.repeat(20)}`);
  const message = await failure(job.waitForText('Name?'));
  expect(message).toMatch(
    / {2}output:\n[^]*\n {4}\| TypeError: no config\n( {4}\| {5}at .*\n){15}/,
  );
  expect(message).not.toMatch(/\x1b|\\x1b/);
});

test('so can that of a crash with hundreds of lines after it', async () => {
  await using job = await node(
    `throw Object.assign(new Error('no ' + 'route'), { rows: Array(99).fill('x'.repeat(70)) })`,
  );
  expect(await failure(job.waitForText('Name?'))).toContain('| Error: no route\n    | …\n');
});

test('it does not show the keys of a password', async () => {
  await using job = await start('cat', [], { settings: { echo: false } });
  await job.press('p', 'w', 'enter');
  expect(await failure(job.waitForExit(NOW))).toContain('keys:    *, *, enter\n');
});

test('it has the last keys, the output as text, and the screen, whatever the wait', async () => {
  await using job = await ready(`process.stdin.setRawMode(true); say('ready');
    onKey((key) => write('\\x1b[2J\\x1b[2;3H\\x1b[1mgot ' + key.length));`);
  await job.press('down', 'ctrl+a');
  await job.write('hunter2');
  await job.waitForText('got 7');
  expect(await failure(job.waitForExit(NOW))).toMatch(
    / {2}keys: {4}down, ctrl\+a, 7 bytes with echo off\n {2}output:\n {4}\| ready\n {4}\| got 3\n {4}\| got 1\n {4}\| got 7\n {2}screen:\n {4}\|\n {4}\| {3}got 7$/,
  );
});

test('it stays short after a flood, and still has the screen', async () => {
  const code = `write('\\x1b[1m' + 'x'.repeat(999).concat('\\n').repeat(2000) + '\\x1b[Hready'); stay()`;
  await using job = await ready(code, { maxBuffer: 500_000 });
  const message = await failure(job.waitForStop(NOW));
  expect(message).toContain('screen:\n    | readyxxx');
  expect(message.length).toBeLessThan(20_000);
});

test('it names a query that got no answer, and does not answer it', async () => {
  await using job = await node(
    `process.stdin.setRawMode(true); onKey((key) => say('got ' + key)); write('\\x1b[6n')`,
  );
  await job.waitForOutput('[6n');
  expect(await failure(job.waitForText('menu', NOW))).toContain('Pass screen: true');
  await job.write('!');
  expect((await job.waitForText(/got (.*)\n/))[1]).toBe('!');
});

describe('the environment', () => {
  const CLEAN = Object.fromEntries(ciVariablesIn(process.env).map((name) => [name, undefined]));

  test.each([
    [{ CI: 'true' }, ['CI is set']],
    [{ TERM: undefined }, ['no TERM']],
    [{ TERM: 'dumb', CI: '1' }, ['CI is set', 'TERM=dumb']],
    [{ CI: 'false' }, null],
  ])('%j is named as a cause: %j', async (env, causes) => {
    await using job = await start('cat', [], { env: { ...CLEAN, ...env }, extendEnv: true });
    for (const wait of ['waitForScreen', 'waitForText'])
      expect((await failure(job[wait]('menu', NOW))).match(/CI is set|no TERM|TERM=dumb/g)).toEqual(
        causes,
      );
  });

  test('of any CI service is named, with all that there is to unset', async () => {
    await using job = await start('cat', [], { env: { CI: '1', GITHUB_ACTIONS: 'true' } });
    expect(await failure(job.waitForText('menu', NOW))).toContain(
      '{ env: { CI: undefined, GITHUB_ACTIONS: undefined }, extendEnv: true }',
    );
  });

  test('is the whole, or with extendEnv lies over the default', async () => {
    const shown = async (options) => {
      await using job = await start('/bin/sh', ['-c', 'echo "$A,$TERM,${HOME-none}."'], options);
      return (await job.waitForText(/(.*)\.\n/))[1];
    };
    expect(await shown({ env: { A: '1', TERM: '' } })).toBe('1,,none');
    expect(await shown({ env: { A: '1', HOME: undefined }, extendEnv: true })).toBe(
      '1,xterm-256color,none',
    );
    await expect(shown({ env: 'A=1', extendEnv: true })).rejects.toThrow('env must be an object');
  });
});

test.each(['exit', 'close', 'end', 'signal'])('a listener for %s is refused', async (name) => {
  await using job = await sh('exec cat');
  for (const method of ['on', 'once'])
    expect(() => job[method](name, () => {})).toThrow(`no event '${name}'. It emits 'data'`);
  expect(job.listenerCount(name)).toBe(0);
});

for (const [name, args] of Object.entries({
  Jest: [
    'node_modules/jest/bin/jest.js',
    '-c',
    fixture('runners/jest.config.cjs'),
    '--testMatch',
    '**/late.spec.cjs',
  ],
  Vitest: [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--root',
    fixture('runners'),
    '-c',
    'late.config.mjs',
  ],
}))
  testIf(name === 'Jest' || loads('rollup'), 'Rollup has no binary for this system')(
    `it also comes when the time-out of ${name} strikes first`,
    () => {
      const env = { ...process.env, NO_COLOR: '1' };
      const { status, stdout, stderr } = spawnSync(process.execPath, args, {
        cwd: root,
        encoding: 'utf8',
        env,
      });
      expect(status).toBe(1);
      expect(stdout + stderr).toMatch(
        /It was waiting for `cat` to show "never"\.[^]*keys: +h, i\n[^]*screen:\n +\| hi\n/,
      );
      expect(stdout + stderr).toMatch(/1 failed[^\n]*1 passed/);
    },
  );
