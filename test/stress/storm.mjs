// Guards under a storm of signals.
import assert from 'node:assert/strict';
import { load, seeded } from './tools.mjs';

const HARMLESS = ['SIGWINCH', 'SIGCHLD', 'SIGUSR2', 'SIGINT'];

// What a round does. Each stops the job at least once.
const ROUNDS = {
  guards: `
    const guards = [configure(0, { mode: 'cbreak' }, { enter: '<', leave: '>' }), configure(0, { intr: '^X', opost: false })];
    suspend();
    await new Promise(setImmediate);
    for (const guard of round % 2 ? guards : guards.reverse()) guard.restore();`,
  protect: `
    const guard = round % 2 ? protect({ keys: ['intr', 'susp'] }) : kept;
    process.stdin.setRawMode(true);
    process.stdout.write('\\x1b[?25l\\x1b[?1000h');
    suspend();
    await new Promise(setImmediate);
    process.stdout.write('\\x1b[?1000l\\x1b[?25h');
    process.stdin.setRawMode(false);
    if (guard !== kept) guard.restore();`,
  lendTerminal: `
    const guard = configure(0, { mode: 'cbreak' }, { enter: '\\x1b[?1049h', leave: '\\x1b[?1049l' });
    process.stdin.setRawMode(true);
    const stop = () => { if (!tcgetattr(0).flag('echo')) throw new Error('Not lent'); suspend(); };
    if (round % 2) lendTerminal(stop);
    else await lendTerminal(() => new Promise(setImmediate).then(stop));
    // The storm may have continued us in the background, where the terminal stays the shell's.
    while (tcgetattr(0).flag('echo')) if (!isForeground()) suspend();
    process.stdin.setRawMode(false);
    guard.restore();`,
};

// A child sends harmless signals as fast as it can. Node must not tidy up after the guards.
const program = (name, rounds) => `
  const { configure, isForeground, lendTerminal, preserveOnExit, protect, suspend, tcgetattr } = require('ttysig');
  preserveOnExit();
  const kept = ${name !== 'guards'} && protect();
  for (const signal of ${JSON.stringify(HARMLESS)}) process.on(signal, () => {});
  const script = 'trap "" USR2 INT; echo; while :; do kill -WINCH 0; kill -USR2 0; kill -INT 0; done';
  const child = require('node:child_process').spawn('sh', ['-c', script], { stdio: ['ignore', 'pipe', 'ignore'] });
  child.stdout.once('data', async () => {
    console.log('ready');
    for (let round = 0; round < ${rounds}; round += isForeground()) { ${ROUNDS[name]} }
    child.kill('SIGKILL');
  });`;

export async function storm(rounds) {
  const results = [];
  for (const name of Object.keys(ROUNDS)) results.push(`${name}: ${await stormOn(name, rounds)}`);
  return `${rounds} rounds each; ${results.join('; ')}`;
}

async function stormOn(name, rounds) {
  const { spawnJob } = load('ttysig/testing');
  const job = await spawnJob(process.execPath, ['-e', program(name, rounds)], { timeout: 30_000 });
  try {
    return await stopAndResume(job, name);
  } finally {
    await job.close();
  }
}

async function stopAndResume(job, name) {
  const random = seeded(2);
  const initial = job.termios();
  await job.waitForOutput('ready');
  const assertClean = async (when) => {
    assert.deepEqual(initial.diff(job.termios()), [], `${name}, ${when}`);
    const { modes } = await job.screen();
    assert.deepEqual(
      Object.keys(modes).filter((mode) => modes[mode]),
      [],
      `${name}, ${when}`,
    );
  };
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
    await assertClean(`during stop ${++stops}`);
    await job.fg();
  }
  assert.deepEqual(
    await job.waitForExit(),
    { code: 0, signal: null, coreDumped: false },
    job.output.slice(-2000),
  );
  await assertClean('at the end');
  if (name === 'guards') assert.match(job.output, /^ready\r\n(<>)+$/);
  return `${stops} stops, ${job.signals.length} signals`;
}
