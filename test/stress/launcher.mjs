// A launcher is started, stopped, resumed and ended, with keys and signals at awkward moments.
import assert from 'node:assert/strict';
import { constants } from 'node:os';
import { capture, root } from '../../scripts/tools.mjs';
import { assertNothingSurvives, load, seeded } from './tools.mjs';

const SUBJECT = `${root}/.cache/stress-subject`;
const CAUGHT = ['SIGINT', 'SIGUSR1', 'SIGUSR2'];
const mark = (signal) => `<${String(constants.signals[signal]).padStart(2, '0')}>`;

/** It tells its pid, and starts the child so many microseconds later. */
const launcher = (delay) => `
  const { exitAs, spawnForeground } = require('ttysig');
  require('child_process');
  require('fs').writeSync(1, 'pid ' + process.pid + '.');
  for (const end = performance.now() + ${delay / 1000}; performance.now() < end; );
  spawnForeground(${JSON.stringify(SUBJECT)}, ${JSON.stringify(CAUGHT.map((name) => `${constants.signals[name]}`))})
    .on('exit', exitAs);`;

/** Each gives the way in which the launcher must end. */
const ENDINGS = [
  async (job) => (await job.write('exit 7\n'), { code: 7 }),
  async (job) => (await job.press('^\\'), { signal: 'SIGQUIT' }),
  async (_, pid) => (process.kill(pid, 'SIGTERM'), { signal: 'SIGTERM' }),
  async (_, pid) => (process.kill(pid, 'SIGKILL'), { signal: 'SIGKILL' }),
  async (job) => (await job.write('wreck\nraise 9\n'), { signal: 'SIGKILL' }),
];

async function round(random) {
  // With TOSTOP, the child shares the launcher's group.
  const settings = { tostop: random(2) === 0, noflsh: true };
  const args = ['-e', launcher(random(2000))];
  const { spawnJob } = load('ttysig/testing');
  const job = await spawnJob(process.execPath, args, { cwd: root, settings, timeout: 30_000 });
  const modes = job.termios();
  const deadline = Date.now() + 60_000;
  const stopAndResume = async () => {
    await job.press('^Z');
    await job.waitForStop();
    await job.fg();
    // Like a shell, a launcher hands the terminal over and then sends SIGCONT, which would discard a ^Z
    // from the microsecond between.
    while (!settings.tostop && (await job.processes()).some(({ state }) => state === 'stopped'))
      assert.ok(Date.now() < deadline, 'the child is still stopped');
  };
  const sent = [];
  const arrives = (signal) => (sent.push(mark(signal)), job.waitForOutput(mark(signal)));
  try {
    const pid = Number((await job.waitForOutput(/pid (\d+)\./))[1]);
    if (random(2)) await stopAndResume();
    await job.waitForOutput('ready');
    for (let times = 1 + random(3); times > 0; times--) await stopAndResume();
    await job.press('^C');
    await arrives('SIGINT');
    job.kill('SIGUSR1', { group: true });
    await arrives('SIGUSR1');
    // A signal that is passed on comes after any that was doubled.
    for (const signal of ['SIGUSR2', 'SIGINT', 'SIGUSR1', 'SIGUSR2']) {
      job.kill(signal);
      await arrives(signal);
    }
    await job.write('hello\n');
    await job.waitForOutput('did hello');
    const expected = await ENDINGS[random(ENDINGS.length)](job, pid);
    const { code, signal } = await job.waitForEnd();
    assert.deepEqual({ code, signal }, { code: null, signal: null, ...expected });
    assert.deepEqual(job.output.match(/<\d\d>/g), sent);
    assert.deepEqual(modes.diff(job.termios()), []);
  } finally {
    await job.close();
  }
}

export async function launches(count) {
  capture('mkdir', ['-p', `${root}/.cache`]);
  capture('cc', ['test/fixtures/subject.c', '-o', SUBJECT]);
  const lane = async (seed) => {
    const random = seeded(seed);
    for (let done = 0; done < count / 2; done++) await round(random);
  };
  await Promise.all([lane(1), lane(2)]);
  await assertNothingSurvives();
  return `${count} launchers, with no hang, no lost or doubled signal, and nothing left`;
}
