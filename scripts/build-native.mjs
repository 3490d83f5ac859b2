// Brings build/Release up to date.
import { statSync, writeFileSync } from 'node:fs';
import { staleHeaders } from './headers.mjs';
import { capture, localBin, root } from './tools.mjs';

for (const [path, text] of Object.entries(staleHeaders())) {
  writeFileSync(path, text);
  // Or CI would pass with a header that an install does not get.
  if (process.env.CI) throw new Error(`${path} was out of date. Build, and commit it.`);
}

const changed = (path) => statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// The Makefile holds the version from package.json.
const steps =
  changed('build/Makefile') > changed('package.json') ? ['build'] : ['configure', 'build'];
capture(localBin('node-gyp'), [...steps, '--jobs=max', '--loglevel=error'], { cwd: root });
