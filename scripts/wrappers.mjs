// Prints which SIGINTs a program gets for one ^C under each wrapper: the table in docs/corpus.md.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { spawnJob } from 'ttysig/testing';
import { capture, fetchNode, fetchPackage } from './tools.mjs';

const RUNS = 10;
// It cleans up for longer than any wrapper takes to relay a signal.
const APP = `process.on('SIGINT', () => setTimeout(process.exit, 1000));
  console.log('ready ' + process.pid + '.'); setInterval(() => {}, 1e6);`;

const node = process.execPath;
const tool = (name, version, path) => [node, `${fetchPackage(name, version)}/${path}`];
const MANAGERS = {
  npm: ['npm'],
  pnpm: tool('pnpm', '10.34.10', 'bin/pnpm.cjs'),
  'pnpm (later)': [`${fetchNode(26)}/node`, `${fetchPackage('pnpm', '11.29.2')}/bin/pnpm.mjs`],
  yarn: tool('yarn', '1.22.22', 'bin/yarn.js'),
  'yarn (modern)': tool('@yarnpkg/cli-dist', '4.18.1', 'bin/yarn.js'),
};
const TSX = tool('tsx', '4.23.16', 'dist/cli.mjs');

async function interrupt([command, ...args], cwd) {
  const job = await spawnJob(command, args, { cwd, trace: true, timeout: 60_000 });
  const pid = Number((await job.waitForText(/ready (\d+)\./))[1]);
  const processes = await job.processes();
  await job.press('^C');
  await job.waitForEnd();
  await job.close();
  const sender = (one) =>
    one.sender === job.pid
      ? 'the wrapper'
      : (processes.find(({ pid }) => pid === one.sender)?.command ?? one.origin);
  return job.deliveries
    .filter((one) => one.pid === pid && one.signal !== 'SIGCHLD')
    .map((one) => `${one.signal} from ${sender(one)}`)
    .join(', ');
}

async function row(name, [command, ...args], rest, cwd) {
  const version = capture(command, [...args, '--version'], { cwd }).split('\n')[0];
  const counts = {};
  for (let run = 0; run < RUNS; run++) {
    const seen = await interrupt([command, ...args, ...rest], cwd);
    counts[seen] = (counts[seen] ?? 0) + 1;
  }
  console.log(`${name} ${version}, ${rest.join(' ')}:`, counts);
}

for (const [name, manager] of Object.entries({ ...MANAGERS, tsx: TSX })) {
  const cwd = mkdtempSync(`${tmpdir()}/ttysig-wrappers-`);
  const scripts = { plain: 'node app.js', exec: 'exec node app.js' };
  writeFileSync(`${cwd}/package.json`, JSON.stringify({ name: 'app', private: true, scripts }));
  writeFileSync(`${cwd}/app.js`, APP);
  if (name === 'yarn (modern)')
    capture(manager[0], [manager[1], 'install'], { cwd, env: { ...process.env, CI: '' } });
  if (name === 'tsx') await row(name, manager, ['app.js'], cwd);
  else await row(name, manager, ['run', 'plain'], cwd);
  // Modern yarn has a shell of its own, with no exec.
  if (!/tsx|modern/.test(name)) await row(name, manager, ['run', 'exec'], cwd);
  rmSync(cwd, { recursive: true });
}
