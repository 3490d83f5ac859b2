// How waits fail.
import { expect, jest, test } from '@jest/globals';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { Waits } from '../../lib/testing/waits/waits';
import { rejection, scratch, sh, start } from '../helpers';

const NOW = { timeout: 0 };
const FOREVER = { timeout: Infinity };

test('a time-out gives the goal, the state, the cause, the events and the output', async () => {
  await using job = await sh('echo ready; exec cat', { settings: { isig: false, echo: false } });
  await job.waitForOutput('ready\r\n');
  await job.press('^Z');
  const error = await rejection(job.waitForStop({ timeout: 20 }));
  expect(error.code).toBe('ERR_TTYSIG_TIMEOUT');
  expect(error.message).toBe(
    [
      'Timed out after 20 ms waiting for `sh -c "echo ready; exec cat"` to stop.',
      '  The job is running in the foreground. ISIG is off, so ^Z was passed on as input.',
      '  events:  none',
      '  output:  "ready\\r\\n"',
    ].join('\n'),
  );
});

test.each([
  [
    'SUSP is ^X, so ^Z was passed on',
    ':',
    { settings: { susp: '^X' } },
    (job) => job.press('^Z').then(() => job.waitForStop(NOW)),
  ],
  [
    'It got SIGTSTP, but catches or ignores it',
    'trap "" TSTP',
    {},
    (job) => job.press('^Z').then(() => job.waitForStop(NOW)),
  ],
  [
    'Its group is orphaned',
    ':',
    { orphaned: true },
    (job) => job.press('^Z').then(() => job.waitForStop(NOW)),
  ],
  [
    'Keys signal only the foreground',
    ':',
    { background: true },
    (job) => job.press('^C').then(() => job.waitForExit(NOW)),
  ],
  [
    'It got SIGINT, but catches or ignores it',
    'trap "" INT',
    {},
    (job) => job.press('^C').then(() => job.waitForExit(NOW)),
  ],
  [
    'stopped by SIGTSTP, until fg()',
    ':',
    {},
    (job) =>
      job
        .press('^Z')
        .then(() => job.waitForStop())
        .then(() => job.waitForExit(NOW)),
  ],
  [
    'SIGWINCH went to the program alone',
    ':',
    {},
    (job) => (job.kill('SIGWINCH'), job.waitForSignal('SIGWINCH', NOW)),
  ],
  [
    'An earlier wait consumed the SIGWINCH',
    ':',
    {},
    (job) => (
      job.resize({ rows: 1 }),
      job.waitForSignal().then(() => job.waitForSignal('SIGWINCH', NOW))
    ),
  ],
  ['An earlier wait consumed the output', ':', {}, (job) => job.waitForOutput('ready', NOW)],
  ['sends each "\\n" as "\\r\\n"', ':', {}, (job) => job.waitForOutput('one\ntwo', NOW)],
  ['escape sequences inside it', ':', {}, (job) => job.waitForOutput('two red', NOW)],
  [
    'has no line end',
    ':',
    {},
    (job) => job.write('typed').then(() => job.waitForOutput('answer', NOW)),
  ],
  [
    'echo is true, not false',
    ':',
    {},
    (job) => job.waitForSettings({ echo: false, isig: true }, NOW),
  ],
])('a failure names its likely cause: %s', async (cause, setup, options, wait) => {
  // OpenBSD's sh forgets at exec that SIGINT is ignored.
  const rest = process.platform === 'openbsd' ? 'sleep 600; :' : 'exec sleep 600';
  await using job = await sh(
    String.raw`${setup}; printf 'ready one\ntwo \033[31mred'; ${rest}`,
    options,
  );
  await job.waitForOutput('ready');
  await job.screen();
  const { message } = await rejection(wait(job));
  expect(message).toContain(cause);
  expect(message).not.toContain('\x1b');
});

test.each([
  ['waitForOutput', ['never', FOREVER]],
  ['waitForSignal', ['SIGINT', FOREVER]],
  ['waitForStop', [FOREVER]],
  ['waitForSettings', [{ echo: false }, FOREVER]],
  ['fg', []],
])('%s fails without a time-out once the job has ended', async (method, args) => {
  await using job = await sh('exit 3');
  if (method === 'fg') await job.waitForExit();
  expect(await rejection(job[method](...args))).toMatchObject({
    code: 'ERR_TTYSIG_ENDED',
    message: expect.stringContaining('exited with status 3'),
  });
});

test('a wait ends on its own AbortSignal, and all end on that of the job', async () => {
  const [one, all] = [new AbortController(), new AbortController()];
  await using job = await start('cat', [], { signal: all.signal });
  const waits = [job.waitForExit({ signal: one.signal }), job.waitForStop()].map(rejection);
  one.abort('why');
  expect(await waits[0]).toMatchObject({ name: 'AbortError', cause: 'why' });
  expect(job.state).toBe('running');
  all.abort();
  expect(await waits[1]).toMatchObject({ name: 'AbortError' });
  expect(job.state).toBe('exited');
});

test('input that came in time counts, although the event loop was blocked past the time-out', async () => {
  using folder = scratch();
  const server = createServer().listen(`${folder.path}/socket`);
  const writer = connect(`${folder.path}/socket`);
  const [[reader]] = await Promise.all([once(server, 'connection'), once(writer, 'connect')]);
  const waits = new Waits(1, () => '');
  let text;
  reader.on('data', (data) => ((text = String(data)), waits.recheck()));
  await setImmediate();

  const waiting = waits.until({ goal: () => '', check: () => text });
  writer.end('in time');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  server.close();
  expect(await waiting).toBe('in time');
});

test("everything works with Jest's fake timers on, time-outs and the screen too", async () => {
  jest.useFakeTimers();
  try {
    await using job = await sh('read line; stty -echo; echo off; exec cat');
    await job.write('\n');
    await job.waitForSettings({ echo: false });
    await job.waitForOutput('off');
    expect((await job.screen()).lines[1]).toBe('off');
    expect((await rejection(job.waitForExit({ timeout: 5 }))).code).toBe('ERR_TTYSIG_TIMEOUT');
  } finally {
    jest.useRealTimers();
  }
});
