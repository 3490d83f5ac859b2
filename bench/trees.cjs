// Ending trees of processes: beside the package tree-kill, and at ten times the size.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { promisify } = require('node:util');
const { median, save, spawnNode } = require('./programs.cjs');

const RUNS = 5;

/** A shell and its sleeping children. They all hold its stdout, which closes when the last has gone. */
async function startTree(launch, size) {
  const script = `${'sleep 600 & '.repeat(size - 1)}echo; wait`;
  const child = launch('sh', ['-c', script], { stdio: ['ignore', 'pipe', 'inherit'] });
  await once(child.stdout, 'data');
  return child;
}

/** Each prepares, and returns what is timed. */
const WAYS = {
  async ttysig(size) {
    const child = await startTree(spawn, size);
    return () => require('ttysig').killTree(child);
  },
  async 'tree-kill'(size) {
    const child = await startTree(spawn, size);
    return () => Promise.all([once(child, 'close'), promisify(require('tree-kill'))(child.pid)]);
  },
  async children(size) {
    const { killTree, spawnForeground } = require('ttysig');
    const children = await Promise.all(
      Array.from({ length: size }, () => startTree(spawnForeground, 2)),
    );
    return () => Promise.all(children.map((child) => killTree(child)));
  },
  async kill(size) {
    const { spawnForeground } = require('ttysig');
    const children = await Promise.all(
      Array.from({ length: size }, () => startTree(spawnForeground, 2)),
    );
    return () => Promise.all(children.map((child) => (child.kill(), once(child, 'close'))));
  },
};

/** The ways take turns, after a run of each that loads its code. */
async function measure(cases) {
  const taken = cases.map(() => []);
  for (let run = 0; run <= RUNS; run++) {
    for (const [at, [way, size]] of cases.entries()) {
      const end = await WAYS[way](size);
      // Until all have gone to sleep.
      await require('node:timers/promises').setTimeout(20 + size);
      const start = performance.now();
      await end();
      if (run > 0) taken[at].push(performance.now() - start);
    }
  }
  console.log(`<${taken.map(median).join(' ')}>`);
}

/** In a pty session of its own. */
const inJob =
  (...cases) =>
  async () => {
    const code = `require(${JSON.stringify(__filename)}).measure(${JSON.stringify(cases)})`;
    const job = await spawnNode([save('trees.cjs', code)]);
    const [, times] = await job.waitForOutput(/<(.*)>/, { timeout: 120_000 });
    await job.close();
    return times;
  };

module.exports = {
  'tree of 3': inJob(['ttysig', 3], ['tree-kill', 3]),
  'tree of 100': inJob(['ttysig', 100], ['tree-kill', 100], ['ttysig', 10]),
  'many children': inJob(['children', 100], ['children', 10], ['kill', 100], ['kill', 10]),
};
Object.defineProperty(module.exports, 'measure', { value: measure });
