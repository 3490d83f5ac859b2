// Guards under a storm of signals.
import assert from 'node:assert/strict';
import { load, seeded } from './tools.mjs';

const HARMLESS = ['SIGWINCH', 'SIGCHLD', 'SIGUSR2', 'SIGINT'];

// A child sends harmless signals as fast as it can. Node must not tidy up after the guards.
const program = (rounds) => `
  const { configure, isForeground, preserveOnExit, suspend } = require('ttysig');
  preserveOnExit();
  for (const signal of ${JSON.stringify(HARMLESS)}) process.on(signal, () => {});
  const script = 'trap "" USR2 INT; echo; while :; do kill -WINCH 0; kill -USR2 0; kill -INT 0; done';
  const child = require('node:child_process').spawn('sh', ['-c', script], { stdio: ['ignore', 'pipe', 'ignore'] });
  child.stdout.once('data', async () => {
    console.log('ready');
    for (let round = 0; round < ${rounds}; round += isForeground()) {
      const guards = [configure(0, { mode: 'cbreak' }, { enter: '<', leave: '>' }), configure(0, { intr: '^X', opost: false })];
      suspend();
      await new Promise(setImmediate);
      for (const guard of round % 2 ? guards : guards.reverse()) guard.restore();
    }
    child.kill('SIGKILL');
  });`;

export async function storm(rounds) {
  const random = seeded(2);
  const job = await load('ttysig/testing').spawnJob(process.execPath, ['-e', program(rounds)], {
    timeout: 30_000,
  });
  const initial = job.termios();
  await job.waitForOutput('ready');
  let stops = 0;
  for (;;) {
    for (let count = random(4); count > 0; count--) {
      // None that could kill: Node drops its listeners a moment before it exits.
      job.kill(['SIGTSTP', 'SIGTTOU', 'SIGCONT', 'SIGWINCH'][random(4)], { group: true });
    }
    // So that the state is the one after these signals.
    await job.processes();
    const stopped = await job
      .waitForStop()
      .catch((error) => assert.equal(error.code, 'ERR_TTYSIG_ENDED', error.message));
    if (!stopped) break;
    assert.deepEqual(initial.diff(job.termios()), [], `during stop ${++stops}`);
    await job.fg();
  }
  assert.deepEqual(await job.waitForExit(), { code: 0, signal: null, coreDumped: false });
  assert.deepEqual(initial.diff(job.termios()), []);
  assert.match(job.output, /^ready\r\n(<>)+$/);
  const { length } = job.signals;
  await job.close();
  return `${rounds} rounds, ${stops} stops, ${length} signals`;
}
