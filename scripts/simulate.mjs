// Builds a copy of the checkout with macOS's POSIX branches and the files in test/simulation, and
// runs tests on it. The arguments go to Jest.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { capture, copyCheckout, localBin, root, run } from './tools.mjs';

/** The tests that reach those branches. With TTYSIG_FULL, the whole suite runs. */
const TESTS = [
  'termios/(calls|line-discipline|settings)',
  'guard/',
  'input/',
  'node/bun-and-deno',
  'launch/(start|sharing|endings|kill-tree)',
  'protect/(protect|resume|taken-keys)',
  'testing/(cleanup|control|groups|idle|leader|spawn|wait-for-process)',
  'examples',
  'kernel/rules',
].map((pattern) => `test/${pattern}`);

const cwd = copyCheckout('simulated');
const sources = readdirSync(`${root}/test/simulation`)
  .filter((name) => name.endsWith('.cc'))
  .map((name) => `${root}/test/simulation/${name}`);
const wrapped = sources.flatMap((path) => [
  ...readFileSync(path, 'utf8').matchAll(/^WRAP\(\w+, (\w+)/gm),
]);
const env = {
  ...process.env,
  TTYSIG_SIMULATE: '1',
  CXXFLAGS: '-DTTYSIG_SIMULATE -Werror',
  // Relative to the folder that make runs in.
  LDFLAGS: `../simulation.o ${wrapped.map(([, name]) => `-Wl,--wrap=${name}`).join(' ')}`,
};
const flags = ['-std=gnu++17', '-Wall', '-Wextra', '-Werror', '-fPIC', '-fno-exceptions'];
capture('c++', [...flags, '-fvisibility=hidden', '-r', ...sources, '-o', `${cwd}/simulation.o`]);
capture('npm', ['run', 'build'], { cwd, env });

const [bin, preload] = [`${cwd}/bin`, `${cwd}/stops.so`];
mkdirSync(bin);
capture('cc', ['-Wall', '-Wextra', '-Werror', `${root}/test/simulation/cat.c`, '-o', `${bin}/cat`]);
const asKill = ['-shared', '-Wl,--as-needed,--defsym=kill=__wrap_kill'];
capture('c++', [...flags, ...asKill, `${root}/test/simulation/stops.cc`, '-o', preload]);
Object.assign(env, { PATH: `${bin}:${env.PATH}`, LD_PRELOAD: preload });
const asked = process.argv.slice(2);
run(localBin('jest'), asked.length > 0 || env.TTYSIG_FULL ? asked : TESTS, { cwd, env });
