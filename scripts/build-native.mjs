// Brings build/Release up to date.
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { staleHeaders } from './headers.mjs';
import { capture, localBin, root } from './tools.mjs';

if (process.platform === 'win32') process.exit();

for (const [path, text] of Object.entries(staleHeaders())) {
  writeFileSync(path, text);
  // Or CI would pass with a header that an install does not get.
  if (process.env.CI) throw new Error(`${path} was out of date. Build, and commit it.`);
}

const changed = (path) => statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// The Makefile holds the version from package.json, and paths into node_modules.
const isConfigured =
  changed('build/Makefile') > Math.max(changed('package.json'), changed('node_modules/node-gyp'));
// Or node-gyp would download the headers that came with Node.
const prefix = dirname(dirname(process.execPath));
const headers = existsSync(`${prefix}/include/node/common.gypi`) ? [`--nodedir=${prefix}`] : [];
const steps = isConfigured ? ['build'] : ['configure', 'build', ...headers];
try {
  capture(localBin('node-gyp'), [...steps, '--jobs=max', '--loglevel=error'], { cwd: root });
} catch (error) {
  console.error(`${error.message}\nBuilding ttysig needs a C++17 compiler, make and Python.`);
  process.exitCode = 1;
}
