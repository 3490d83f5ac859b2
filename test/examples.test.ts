import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import {
  allStopped,
  fixture,
  full,
  installed,
  loads,
  root,
  scratch,
  shows,
  start,
  slow,
  SLOW_ONLY,
  testIf,
  states,
  until,
} from './helpers';

// Under a wrapper, where a hand-made ^Z goes wrong. Ink draws nothing until the end if it sees CI.
const example = (name, ...args) =>
  start('sh', ['-c', '"$@"; exit $?', 'sh', process.execPath, `examples/${name}.mjs`, ...args], {
    env: { ...process.env, TERM: 'xterm', CI: 'false', VISUAL: 'vim -u NONE -i NONE -n' },
  });

async function suspends(job, whileStopped = async () => {}) {
  const own = job.termios();
  await job.press('^Z');
  await job.waitForStop();
  await until(async () => (await states(job)).every((state) => state === 'stopped'));
  await expect(job).toHaveRestoredTerminal();
  await whileStopped();
  await job.fg();
  await job.waitForSettings(own.toJSON());
}

test('password', async () => {
  await using job = await example('password');
  await job.waitForOutput('Password: ');
  await suspends(job);
  await job.write('hunter2\n');
  await expect(job).toExitWith({ code: 0 });
  expect(job.output).toMatch(/^(Password: (\^Z)?\r\n)+Got 7 characters/);
});

test('watch', async () => {
  using folder = scratch();
  await using job = await example('watch', folder.path);
  await job.waitForOutput('Build 1');
  await job.write('r');
  await job.waitForOutput('Build 2 (key)');
  await suspends(job);
  writeFileSync(`${folder.path}/file`, '');
  await job.waitForOutput('(change)');
  expect(await job.press('^C')).toEqual(['SIGINT']);
  await expect(job).toExitWith({ signal: 'SIGINT' });
  await expect(job).toHaveRestoredTerminal();
});

test('fullscreen', async () => {
  await using job = await example('fullscreen');
  const taken = async () => {
    const { modes } = await job.screen();
    return [modes.alternateScreen, modes.cursorHidden];
  };
  await job.waitForOutput('0 keys');
  await job.write('a');
  await job.waitForOutput('1 keys');
  await suspends(job, async () => expect(await taken()).toEqual([false, false]));
  await job.waitForOutput('1 keys');
  expect(await taken()).toEqual([true, true]);
  expect((await job.screen()).lines[11]).toContain('1 keys pressed');
  await job.write('q');
  await expect(job).toExitWith({ code: 0 });
  expect(await taken()).toEqual([false, false]);
});

test('readline', async () => {
  await using job = await example('readline');
  await job.waitForOutput('> ');
  await job.write('be');
  await job.waitForOutput('be');
  await suspends(job);
  await job.write('fore\r');
  await job.waitForOutput('BEFORE');
});

test('ink', async () => {
  await using job = await example('ink');
  await job.waitForSettings({ icanon: false, isig: true });
  await suspends(job, async () => expect((await job.screen()).modes.cursorHidden).toBe(false));
  await job.write('a');
  await job.waitForOutput('1 keys');
  await job.press('^C');
  await expect(job).toExitWith({ signal: 'SIGINT' });
  await until(async () => (await job.processes()).length === 0);
  await expect(job).toHaveRestoredTerminal();
});

testIf(installed('vim'), 'vim is not installed')('editor', async () => {
  await using job = await example('editor');
  await job.waitForOutput('Note: ');
  await job.write('one\r');
  await shows(job, 'note.txt');
  await suspends(job);
  await job.write('A two\x1b:wq\r');
  await shows(job, /^Saved "one two"\.\nNote:$/m);

  await job.write('three\r');
  await shows(job, 'note.txt');
  await job.write(':!kill -9 $PPID\r');
  await shows(job, /^The editor failed\.\nNote:$/m);
  await job.press('^D');
  await expect(job).toExitWith({ code: 0 });
  await expect(job).toHaveRestoredTerminal();
});

/** Changes a watched folder. On macOS nothing tells when a watch has begun (libuv's uv__fsevents_init), so it goes on there. */
async function change({ path }, reaction) {
  const once = () => mkdtempSync(`${path}/new`);
  const timer = process.platform === 'darwin' && setInterval(once, 5000);
  once();
  await reaction.finally(() => clearInterval(timer));
}

test('restart', async () => {
  using folder = scratch();
  const command = ['sh', '-c', 'sleep 1000 | { echo started; exec cat /dev/tty; }'];
  await using job = await example('restart', folder.path, ...command);
  const sleepers = async () =>
    (await job.processes()).filter(({ command }) => command === 'sleep 1000');
  await job.waitForOutput('started');
  await until(async () => (await sleepers()).length === 1);
  const [first] = await sleepers();
  await change(folder, job.waitForOutput('started'));
  await until(async () => !(await sleepers()).some(({ pid }) => pid === first.pid));
  await job.write('typed\n');
  await job.waitForText('typed\ntyped\n');
  await job.press('^C');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGINT' });
});

test.each([
  ['a pipeline', (words) => ['sh', '-c', '"$@" | (trap "" TERM; cat)', 'sh', ...words]],
  [
    'npm run',
    ([, ...args]) => [
      'npm',
      'run',
      '--silent',
      '--prefix',
      fixture('npm-script'),
      'node',
      '--',
      ...args,
    ],
  ],
])('restart waits for a server under %s to close', async (_, wrap) => {
  using watched = scratch();
  using folder = scratch();
  const server = [
    process.execPath,
    fixture('programs/server.cjs'),
    `${folder.path}/socket`,
    full ? '3000' : '500',
  ];
  await using job = await example('restart', watched.path, ...wrap(server));
  await job.waitForOutput('listening');
  await change(watched, job.waitForOutput('closed'));
  await job.waitForOutput('listening');
  expect(job.output).not.toContain('EADDRINUSE');
});

const CLOSING = `trap 'echo closing; read line; exit' TERM; (echo started; exec sleep 600) & wait`;

test('restart ends at a ^C that comes while its server closes', async () => {
  using watched = scratch();
  await using job = await example('restart', watched.path, 'sh', '-c', `trap '' INT; ${CLOSING}`);
  await job.waitForOutput('started');
  await change(watched, job.waitForOutput('closing'));
  await job.press('^C');
  await job.write('\n');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGINT' });
});

test('restart ends at a ^C that ends its closing server, which has a group of its own', async () => {
  using watched = scratch();
  const words = ['examples/restart.mjs', watched.path, 'sh', '-c', CLOSING];
  await using job = await start(process.execPath, words);
  await job.waitForOutput('started');
  await change(watched, job.waitForOutput('closing'));
  await job.press('^C');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGINT' });
});

test.each([
  ['its pid', false],
  ['its group', true],
])('restart ends after its server at a SIGTERM to %s', async (_, group) => {
  using watched = scratch();
  const server = `trap 'sleep 0.3; echo closed; exit' TERM; (echo started; exec sleep 600) & wait`;
  const words = ['examples/restart.mjs', watched.path, 'sh', '-c', 'sh -c "$0"; exit', server];
  await using job = await start(process.execPath, words);
  await job.waitForOutput('started');
  job.kill('SIGTERM', { group });
  expect(await job.waitForExit()).toMatchObject({ signal: 'SIGTERM' });
  expect(job.output).toContain('closed');
});

test('restart waits for a change after a crash, and ends at ^C then', async () => {
  using watched = scratch();
  await using job = await example('restart', watched.path, 'sh', '-c', 'exit 3');
  await job.waitForOutput('It ended with 3');
  await change(watched, job.waitForOutput('It ended with 3'));
  await job.press('^C');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGINT' });
});

test('delayed-suspend', async () => {
  await using job = await example('delayed-suspend');
  await job.waitForOutput('among them');
  await job.write('ab\x19c');
  await allStopped(job);
  expect(job.output).toMatch(/"a"\s+Done with "b"\s+$/);
  await expect(job).toHaveRestoredTerminal();
  await job.fg();
  await job.waitForOutput('"c"');
});

for (const [runner, args] of Object.entries({
  Jest: ['node_modules/jest/bin/jest.js', '--ci', '--config', 'examples/testing/jest.config.cjs'],
  Vitest: ['node_modules/vitest/vitest.mjs', 'run', '--root', 'examples/testing'],
}))
  testIf(
    slow && (runner === 'Jest' || loads('rollup')),
    slow ? 'Rollup has no binary for this system' : SLOW_ONLY,
  )(`the test of a menu passes under ${runner}`, () => {
    // Under CI, Vitest writes no snapshot that is missing.
    const options = {
      cwd: root,
      encoding: 'utf8',
      env: { ...process.env, CI: '1', NO_COLOR: '1' },
    };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(/Tests:? +1 passed/)]);
  });
