// Builds a copy of the checkout with macOS's POSIX branches and test/simulation/kernel.cc, and runs
// the suite on it. The arguments go to Jest.
import { readFileSync } from 'node:fs';
import { capture, copyCheckout, localBin, root, run } from './tools.mjs';

const cwd = copyCheckout('simulated');
const kernel = `${root}/test/simulation/kernel.cc`;
const object = `${cwd}/kernel.o`;
const wrapped = [...readFileSync(kernel, 'utf8').matchAll(/^WRAP\(\w+, (\w+)/gm)];
const env = {
  ...process.env,
  TTYSIG_SIMULATE: '1',
  CXXFLAGS: '-DTTYSIG_SIMULATE -Werror',
  // Relative to the folder that make runs in.
  LDFLAGS: `../kernel.o ${wrapped.map(([, name]) => `-Wl,--wrap=${name}`).join(' ')}`,
};
const flags = ['-std=gnu++17', '-Wall', '-Wextra', '-Werror', '-fPIC', '-fno-exceptions'];
capture('c++', [...flags, '-c', kernel, '-o', object]);
capture('npm', ['run', 'build'], { cwd, env });
run(localBin('jest'), process.argv.slice(2), { cwd, env });
