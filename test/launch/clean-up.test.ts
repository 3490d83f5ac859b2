// What runs in a launcher as its child ends, beside the libraries that listen for signals too.
import { describe, expect, test } from '@jest/globals';
import { existsSync, readdirSync } from 'node:fs';
import { node, ready, root, scratch, screenText, start } from '../helpers';
import { launcherIn, launching, nodeWords, PLACES } from './subject';

const HOOK = `require('signal-exit').onExit((code, signal) => say('hook ' + [code, signal]));`;

describe.each(Object.entries(PLACES))('with its child %s', (_, place) => {
  async function interrupted(code, options = {}) {
    await using job = await start(...place(nodeWords(code)), {
      settings: { echo: false },
      ...options,
    });
    await job.waitForOutput('ready');
    await job.press('^C');
    const { code: status, signal } = await job.waitForEnd();
    expect(signal ?? status).toBe(place === Object.values(PLACES)[0] ? 'SIGINT' : 130);
    return (await screenText(job)).replace(/ready\n?/, '');
  }

  test("exitAs runs signal-exit's hooks once, releases a lock, and writes the coverage", async () => {
    using folder = scratch();
    // proper-lockfile has version 3 of signal-exit.
    const code = `${HOOK} require('proper-lockfile').lockSync('${folder.path}', { lockfilePath: '${folder.path}/lock' });
      ${launching()}.on('exit', exitAs)`;
    const env = { ...process.env, NODE_V8_COVERAGE: `${folder.path}/coverage` };
    expect(await interrupted(code, { env })).toBe('hook ,SIGINT');
    expect([
      existsSync(`${folder.path}/lock`),
      readdirSync(`${folder.path}/coverage`).length,
    ]).toEqual([false, 1]);
  });

  test('exitAs lets execa end its own subprocess', async () => {
    const code = `import('execa').then(({ execa }) => {
      execa('sh', ['-c', 'trap "" INT; echo; exec sleep 600']).stdout.once('data', () => ${launching()}.on('exit', exitAs)); })`;
    expect(await interrupted(code)).toBe('');
  });

  test.each([
    ['alone', '', ''],
    ['beside signal-exit', HOOK, 'hook ,SIGINT'],
  ])("an 'exit' listener that raises the signal ends the launcher, %s", async (_, setup, said) => {
    const code = `${setup} ${launching()}.on('exit', (_, signal) => process.kill(process.pid, signal))`;
    expect(await interrupted(code)).toBe(said);
  });
});

test("exitAs with a code runs signal-exit's hooks too", async () => {
  await using job = await node(`${HOOK} spawnForeground('false').on('exit', exitAs)`);
  expect([(await job.waitForEnd()).code, job.output]).toEqual([1, 'hook 1,\r\n']);
});

test("no listener is left by the last child's 'exit' event", async () => {
  await using job =
    await node(`const names = () => process.eventNames().map((name) => String(name) + process.listenerCount(name)).join();
    const before = names();
    spawnForeground('true').on('exit', () => say(names().replace(/,SIGWINCH\\d/, '') === before));`);
  expect((await job.waitForText(/\w+\n/))[0]).toBe('true\n');
});

test.each([
  ['ends the launcher', '', { signal: 'SIGTERM' }],
  [
    'goes to the next child',
    `spawnForeground('sleep', ['600']).on('exit', (_, signal) => exitAs(signal === 'SIGTERM' ? 5 : 6, null))`,
    { code: 5 },
  ],
])("a SIGTERM that comes between a child's end and its 'exit' event %s", async (_, next, end) => {
  await using job =
    await node(`stay(); const child = spawnForeground('true').on('exit', () => { ${next} });
    const { addon } = require('${root}/dist/base');
    while (addon().listSession(getsid()).some(([pid]) => pid === child.pid));
    // macOS drops it from the session before it tells libuv: proc_exit.
    const state = () => child_process.execFileSync('ps', ['-o', 'stat=', '-p', child.pid]).toString();
    while (process.platform === 'darwin' && !state().startsWith('Z'));
    process.kill(process.pid, 'SIGTERM');`);
  expect(await job.waitForEnd()).toMatchObject(end);
});

test('after a child has ended under fake timers, SIGTERM ends the launcher', async () => {
  await using job = await ready(`stay(); require('node:test').mock.timers.enable();
    spawnForeground('true').on('exit', () => say('ready'));`);
  process.kill((await launcherIn(job)).pid, 'SIGTERM');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGTERM' });
});
