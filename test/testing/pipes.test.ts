// `input` and `capture`, and the descriptors that a job costs the test.
import { describe, expect, test } from '@jest/globals';
import { existsSync } from 'node:fs';
import {
  canTrace,
  installed,
  linux,
  rejection,
  scratch,
  sh,
  slow,
  SLOW_ONLY,
  start,
} from '../helpers';
import { concurrentIf, runDetached } from '../speed';

const BOTH = ['stdout', 'stderr'];
// Elsewhere, /dev/fd may hold devices.
const IS_PIPE = linux ? '-p /dev/fd/$fd' : '! -t $fd';
const KINDS = `for fd in 0 1 2; do [ ${IS_PIPE} ] && s=$s'p'; [ -t $fd ] && s=$s't'; done`;

test.each([
  [{ input: '' }, 'ptt'],
  [{ capture: ['stdout'] }, 'tpt'],
  [{ capture: ['stderr', 'stderr'] }, 'ttp'],
  [{ input: 'x', capture: BOTH }, 'ppp'],
  [{ capture: [] }, 'ttt'],
])('with %j, the streams are pipes and terminals: %s', async (options, kinds) => {
  await using job = await sh(`${KINDS}; echo $s >/dev/tty`, options);
  await job.waitForText(new RegExp(`^${kinds}\n`));
});

describe.each([
  {},
  { orphaned: true },
  ...(process.platform === 'openbsd' ? [] : [{ leader: true }]),
  ...(canTrace
    ? [
        { trace: true, descendants: true },
        { trace: true, leader: true },
      ]
    : []),
])('with %j,', (options) => {
  test('input comes to its end, keys come from /dev/tty, and the streams stay apart', async () => {
    const script = `cat; printf 'Name? ' >/dev/tty; read name </dev/tty; echo "$name" >&2; exec sleep 600`;
    await using job = await sh(script, { ...options, input: 'é\n\x03', capture: BOTH });
    await job.waitForText('Name? ');
    await job.write('Ann\n');
    await job.waitForProcess(({ command }) => command === 'sleep 600');
    expect(await job.press('^C')).toEqual(['SIGINT']);
    await job.waitForExit();
    expect([job.stdout, job.stderr]).toEqual(['é\n\x03', 'Ann\n']);
    expect(job.output).toMatch(/^Name\? Ann\r\n(\^C)?$/);
  });
});

test('much input and output pass whole, as the bytes were at the call', async () => {
  const text = '漢\n'.repeat(100_000);
  const input = new Uint8Array(Buffer.from(text));
  const starting = start('tee', ['/dev/stderr'], { input, capture: BOTH });
  input.fill(0);
  await using job = await starting;
  await job.waitForExit();
  expect([job.stdout === text, job.stderr === text, job.output]).toEqual([true, true, '']);
});

test('input that is not read, or no longer, holds nothing up', async () => {
  const script = 'read line </dev/tty; exec <&-; echo closed; exec sleep 600';
  await using job = await sh(script, { input: Buffer.alloc(1e6) });
  await job.write('\n');
  await job.waitForText('closed');
  expect(await job.press('^C')).toEqual(['SIGINT']);
});

test('maxBuffer keeps the end of each stream, and the job does not wait', async () => {
  const script = 'yes | head -c 3000000; printf out; printf err >&2';
  await using job = await sh(script, { capture: BOTH, maxBuffer: 5 });
  await job.waitForExit();
  expect([job.stdout, job.stderr, job.dropped]).toEqual(['y\nout', 'err', 2_999_998]);
});

test("a child's late output is there at the end, also after a hang-up", async () => {
  const script = String.raw`trap '' HUP; { echo ready >&2; read line <&2; printf 'late\303'; } & exit`;
  await using job = await sh(script, { capture: ['stdout'] });
  await job.waitForText('ready');
  await job.waitForExit();
  await job.hangup();
  await job.waitForEnd();
  expect(job.stdout).toBe('late\ufffd');
});

test('a failure shows what was captured, and a stream that was not is an error', async () => {
  await using job = await sh('echo result', { capture: ['stdout'] });
  expect((await rejection(job.waitForText('result'))).message).toMatch(
    /It is in job\.stdout\.[^]* {2}stdout:\n {4}\| result$/,
  );
  expect(() => job.stderr).toThrow("{ capture: ['stderr'] }");
});

test.each([
  [{ input: 7 }, 'input must be a string or a Uint8Array'],
  [{ input: null }, 'input must be'],
  [{ capture: 'stdout' }, 'capture must be a list'],
  [{ capture: ['stdot'] }, "Unknown capture stream 'stdot'. Did you mean 'stdout'?"],
  [{ screen: 'dark' }, 'screen must be true or false, or an object'],
  [{ screen: [] }, 'screen must be an object'],
  [{ screen: { kittyKeybord: true } }, "Did you mean 'kittyKeyboard'?"],
  [{ screen: { kittyKeyboard: 1 } }, 'screen.kittyKeyboard must be true or false'],
  [{ screen: { background: 'white' } }, "screen.background must be '#rrggbb'"],
  [{ screen: { foreground: 0 } }, 'screen.foreground must be a string'],
  [{ screen: { answer: 'x' } }, 'screen.answer must be a function'],
])('%j is refused before anything starts', async (options, message) => {
  using folder = scratch();
  await expect(start('touch', [`${folder.path}/ran`], options)).rejects.toThrow(message);
  expect(existsSync(`${folder.path}/ran`)).toBe(false);
});

test.concurrent(
  'a job runs while the test has standard descriptors closed, and leaves them so',
  async () => {
    const { status, stderr } = await runDetached(`(async () => {
    for (const closed of [[0], [1], [0, 1], [0, 1, 2]]) {
      closed.forEach((fd) => fs.closeSync(fd));
      const job = await require('ttysig/testing').spawnJob('cat', [], { timeout: 30000 });
      const reopened = closed.map(() => fs.openSync('/dev/null', 'r+'));
      await job.press('^C');
      if (String(reopened) !== String(closed) || (await job.waitForExit()).signal !== 'SIGINT') process.exit(3);
      await job.close();
    }
    process.exit(7);
  })()`);
    expect({ status, stderr }).toEqual({ status: 7, stderr: '' });
  },
);

concurrentIf(slow && linux && installed('ps'), slow ? 'it needs /proc and ps' : SLOW_ONLY)(
  'a worker that ends with a job open leaves no descriptor and no zombie',
  async () => {
    const inWorker = `require('ttysig/testing').spawnJob('cat', [], { timeout: 30000 }).then(() => {
      const { parentPort, workerData } = require('node:worker_threads');
      if (workerData) parentPort.on('message', () => {}).postMessage(0);
    })`;
    const { stdout, stderr } = await runDetached(`(async () => {
      const counts = [];
      for (const workerData of [false, true, false]) {
        const worker = new worker_threads.Worker(${JSON.stringify(inWorker)}, { eval: true, workerData });
        await events.once(worker.on('message', () => worker.terminate()), 'exit');
        counts.push(fs.readdirSync('/proc/self/fd').length);
      }
      const children = child_process.spawnSync('ps', ['-o', 'comm=', '--ppid', process.pid]).stdout;
      console.log(new Set(counts).size + ' ' + String(children).trim());
    })()`);
    expect({ stdout, stderr }).toEqual({ stdout: '1 ps\n', stderr: '' });
  },
);
