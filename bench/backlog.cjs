// Many waits: in a loop, for things that have all happened before it starts, or all at once.

const lines = (count) => `yes '\x1b[1mline\x1b[m ${'.'.repeat(80)}' | head -n ${count}`;
// Real-time signals queue, so none merges. The first half are of a kind that no wait asks for.
const signals = (count) =>
  `trap '' 40 41; for n in 40 41; do for i in $(seq ${count}); do kill -$n 0; done; done`;

// The script, the length of the short loop, and the wait. The kernel queues only so many signals.
const LOOPS = {
  output: [lines, 10_000, (job) => job.waitForOutput('line')],
  text: [lines, 10_000, (job) => job.waitForText([/line \./, /never/])],
  reads: [lines, 10_000, (job) => job.waitForOutput('line').then(() => job.output.at(-1))],
  signals: [signals, 2000, (job) => job.waitForSignal('SIG41')],
  events: [signals, 2000, (job) => job.waitForStop()],
};

async function loopTime([script, , wait], count) {
  const command = `${script(count)}; kill -STOP $$`;
  const job = await require('ttysig/testing').spawnJob('sh', ['-c', command], { timeout: 120_000 });
  await job.waitForStop();
  while (script === signals && job.signals.length < 2 * count) await job.processes();
  const start = performance.now();
  for (let turn = 0; turn < count; turn++) await wait(job);
  const time = performance.now() - start;
  await job.close();
  return time;
}

/** After a run that warms the JIT up, or the short loop would look slower than it is. */
const warmed = (loop, count) => () => loopTime(loop, loop[1]).then(() => loopTime(loop, count));

for (const [name, loop] of Object.entries(LOOPS)) {
  exports[`backlog ${name}`] = warmed(loop, loop[1]);
  exports[`backlog ${name} × 10`] = warmed(loop, 10 * loop[1]);
}

// The script that meets so many waits, and the wait.
const AT_ONCE = {
  text: [lines, (job) => job.waitForText('line')],
  output: [lines, (job) => job.waitForOutput(/line/)],
  'one by one': [() => 'exec cat >/dev/null', (job) => job.waitForText('line')],
  'time-outs': [() => ':', (job) => job.waitForText('never', { timeout: 0 }).catch(() => {})],
};

async function atOnceTime(name, count) {
  const [script, wait] = AT_ONCE[name];
  const command = `read line; ${script(count)}; read line`;
  const job = await require('ttysig/testing').spawnJob('sh', ['-c', command], { timeout: 120_000 });
  const start = performance.now();
  const waits = Array.from({ length: count }, () => wait(job));
  await job.write('\n');
  // The echo meets each.
  if (name === 'one by one') for (const one of waits) await Promise.all([job.write('line\n'), one]);
  await Promise.all(waits);
  const time = performance.now() - start;
  await job.close();
  return time;
}

for (const name of Object.keys(AT_ONCE)) {
  // The two take turns, and the first round only warms the JIT up.
  exports[`at once, ${name}`] = async () => {
    const times = [[], []];
    for (let run = 0; run < 20; run++)
      times[run % 2].push(await atOnceTime(name, run % 2 ? 100 : 1000));
    return times.map((side) => require('./programs.cjs').median(side.slice(1))).join(' ');
  };
}
