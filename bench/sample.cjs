// Takes one sample of one case, in a process of its own, and prints it.

const CALLS = 200_000;
const CYCLES = 100;
const FLOOD = 100e6;
const IDLE = 2000;
const TURNS = 50;

const now = () => Number(process.hrtime.bigint()) / 1e6;

/** Microseconds a call, once the JIT has warmed up. */
function perCall(call) {
  const run = () => {
    const start = now();
    for (let count = 0; count < CALLS; count++) globalThis.kept = call();
    return ((now() - start) * 1000) / CALLS;
  };
  run();
  return run();
}

async function timed(action) {
  const start = now();
  await action();
  return now() - start;
}

/** The median of the cycles, in milliseconds. */
async function perCycle(cycle, heap = 0) {
  globalThis.kept = Buffer.alloc(heap, 1);
  const times = [];
  for (let count = 0; count < CYCLES; count++) times.push(await timed(cycle));
  return times.sort((a, b) => a - b)[CYCLES / 2];
}

// Apple's cat ends after ^Z and fg.
const CAT = process.platform === 'darwin' ? ['sh', `${__dirname}/cat.sh`] : ['cat'];

/** A job cycle: start `cat`, a line, ^Z, `fg`, another line, ^C, and close. */
async function ourCycle(options) {
  const job = await require('ttysig/testing').spawnJob(CAT[0], CAT.slice(1), options);
  await job.write('one\n');
  await job.waitForOutput('one\r\none\r\n');
  await job.press('^Z');
  await job.waitForStop();
  await job.fg();
  await job.write('two\n');
  await job.waitForOutput('two\r\ntwo\r\n');
  await job.press('^C');
  await job.waitForExit();
  await job.close();
}

/** The two take turns. */
async function cyclesWithAndWithoutDescendants() {
  const times = [[], []];
  for (let count = 0; count < 2 * CYCLES; count++)
    times[count % 2].push(await timed(() => ourCycle({ descendants: count % 2 === 0 })));
  return times.map(require('./programs.cjs').median).join(' ');
}

// node-pty needs a shell for job control.
async function theirCycle() {
  const shell = require('optional-node-pty').spawn('dash', ['-i'], {
    env: { ...process.env, PS1: '% ' },
  });
  let output = '';
  let check;
  shell.onData((text) => {
    output += text;
    check();
  });
  const step = (input, pattern) =>
    new Promise((resolve) => {
      output = '';
      check = () => pattern.test(output) && resolve();
      if (input) shell.write(input);
    });
  await step('', /% /);
  await step(`${CAT.join(' ')}\none\n`, /one\r\none\r\n/);
  await step('\x1a', /% /);
  await step('fg\ntwo\n', /two[^]*two\r\n/);
  await step('\x03', /% /);
  await new Promise((resolve) => {
    shell.onExit(resolve);
    shell.kill('SIGKILL');
  });
}

/** Runs `measure` while another session has many processes that only sleep. */
async function amongIdle(measure) {
  const script = `i=0; while [ $((i += 1)) -le ${IDLE} ]; do sleep 600 & done; sleep 1; echo ready; wait`;
  const crowd = await require('ttysig/testing').spawnJob('sh', ['-c', script], { timeout: 60_000 });
  try {
    await crowd.waitForOutput('ready');
    return await measure();
  } finally {
    await crowd.close();
  }
}

const flood = (bytes) => ['-c', `head -c ${bytes} /dev/zero; printf end; exec cat`];

async function searchTime(bytes) {
  const times = [];
  for (let count = 0; count < 5; count++) {
    const job = await require('ttysig/testing').spawnJob('sh', flood(bytes));
    times.push(await timed(() => job.waitForOutput(/e[mn]d/)));
    await job.close();
  }
  return times.sort((a, b) => a - b)[2];
}

/**
 * The times that two programs take to draw their frames, the first under protect(). They take short
 * turns, because a pty's speed drifts by more than the difference between them.
 */
async function framesTimes(...words) {
  const jobs = [];
  const rings = (job) =>
    new Promise((resolve) =>
      job.on('data', function listener(chunk) {
        if (chunk.at(-1) !== 0x07) return;
        job.off('data', listener);
        resolve();
      }),
    );
  for (const first of ['protect', 'plain']) {
    const args = [`${__dirname}/frames.cjs`, String(TURNS), first, ...words];
    const job = await require('ttysig/testing').spawnJob(process.execPath, args, {
      maxBuffer: 1e5,
    });
    await rings(job);
    jobs.push(job);
  }
  for (let turn = 0; turn < TURNS; turn++) {
    for (const job of turn % 2 ? jobs : jobs.toReversed())
      await Promise.all([rings(job), job.write('\n')]);
  }
  await Promise.all(jobs.map((job) => job.waitForExit()));
  return jobs.map(({ output }) => /took ([\d.]+)/.exec(output)[1]).join(' ');
}

const slave = () => require('ttysig').openpty().slave;

const CASES = {
  ...require('./backlog.cjs'),
  ...require('./launch.cjs'),
  ...require('./screens.cjs'),
  ...require('./trees.cjs'),
  ...require('./waits.cjs'),
  'get ttysig'() {
    const [{ tcgetattr }, fd] = [require('ttysig'), slave()];
    return perCall(() => tcgetattr(fd));
  },
  'get node-termios'() {
    const [{ Termios }, fd] = [require('node-termios'), slave()];
    return perCall(() => new Termios(fd));
  },
  'set ttysig'() {
    const [{ constants, tcgetattr, tcsetattr }, fd] = [require('ttysig'), slave()];
    const termios = tcgetattr(fd);
    return perCall(() => tcsetattr(fd, constants.TCSANOW, termios));
  },
  'set node-termios'() {
    const [{ native, Termios }, fd] = [require('node-termios'), slave()];
    const termios = new Termios(fd);
    return perCall(() => termios.writeTo(fd, native.ACTION.TCSANOW));
  },
  'cycle ttysig': () => perCycle(ourCycle),
  'cycle, descendants': cyclesWithAndWithoutDescendants,
  'cycle node-pty': () => perCycle(theirCycle),
  'cycle ttysig, crowded': () => amongIdle(() => perCycle(ourCycle)),
  'cycle ttysig, 1 GiB': () => perCycle(ourCycle, 2 ** 30),
  'cycle node-pty, 1 GiB': () => perCycle(theirCycle, 2 ** 30),
  'flood ttysig'() {
    const { spawnJob } = require('ttysig/testing');
    return timed(async () => {
      const job = await spawnJob('head', ['-c', String(FLOOD), '/dev/zero']);
      let bytes = 0;
      job.on('data', (chunk) => (bytes += chunk.length));
      await job.waitForExit({ timeout: 60_000 });
      if (bytes !== FLOOD) throw new Error(`Got ${bytes} bytes`);
    });
  },
  // Timed to its last byte, with the program still running, so that none can be lost.
  'flood node-pty'() {
    const { spawn } = require('optional-node-pty');
    return timed(() => {
      const terminal = spawn('sh', flood(FLOOD), { encoding: null });
      let bytes = 0;
      return new Promise((resolve) =>
        terminal.onData((chunk) => (bytes += chunk.length) >= FLOOD && resolve()),
      );
    });
  },
  frames: () => framesTimes(),
  'wide frames': () => framesTimes('wide'),
  'search 1 MB': () => searchTime(1e6),
  'search 10 MB': () => searchTime(10e6),
};

Promise.resolve(CASES[process.argv[2]]()).then((value) => {
  process.stdout.write(`${value}\n`, () => process.exit());
});
