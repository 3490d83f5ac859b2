// A launcher on a pty: how long it takes around `true`, and its memory while the child sleeps.
const { execFileSync } = require('node:child_process');
const { median, save, spawnNode } = require('./programs.cjs');

const RUNS = 15;
const WORDS = 'process.argv[2], process.argv.slice(3)';
const LAUNCHERS = {
  ttysig: `const { exitAs, spawnForeground } = require('ttysig'); spawnForeground(${WORDS}).on('exit', exitAs);`,
  'foreground-child': `require('foreground-child').foregroundChild(${WORDS});`,
  bare: `require('child_process').spawn(${WORDS}, { stdio: 'inherit' }).on('exit', process.exit);`,
};
const launch = (name, ...words) => spawnNode([save(`${name}.cjs`, LAUNCHERS[name]), ...words]);

async function timeToExit(name) {
  const start = performance.now();
  const job = await launch(name, 'true');
  const { code } = await job.waitForExit();
  const time = performance.now() - start;
  await job.close();
  if (code !== 0) throw new Error(job.output);
  return time;
}

/** The three take turns. */
async function times() {
  const names = Object.keys(LAUNCHERS);
  const taken = names.map(() => []);
  for (let run = 0; run < RUNS * names.length; run++) {
    const at = (run + Math.floor(run / names.length)) % names.length;
    taken[at].push(await timeToExit(names[at]));
  }
  return taken.map(median).join(' ');
}

/** In MB, of all the job's processes but the child, once they have had a second to start. */
async function memory(name) {
  const job = await launch(name, 'sh', '-c', 'sleep 1; echo ready; exec sleep 60');
  await job.waitForOutput('ready');
  const pids = (await job.processes())
    .filter(({ command }) => !/^(sh|sleep) /.test(command))
    .map(({ pid }) => pid);
  const sizes = execFileSync('ps', ['-o', 'rss=', '-p', pids.join()], { encoding: 'utf8' });
  await job.close();
  return sizes.split('\n').reduce((sum, size) => sum + Number(size) * 0.001024, 0);
}

module.exports = {
  'launcher, time': times,
  'launcher, memory': async () => `${await memory('ttysig')} ${await memory('foreground-child')}`,
};
