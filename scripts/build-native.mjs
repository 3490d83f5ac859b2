// Brings build/Release up to date.
import { statSync } from 'node:fs';
import { capture, localBin, root } from './tools.mjs';

const changed = (path) => statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// The Makefile holds the version from package.json.
const steps =
  changed('build/Makefile') > changed('package.json') ? ['build'] : ['configure', 'build'];
capture(localBin('node-gyp'), [...steps, '--jobs=max', '--loglevel=error'], { cwd: root });
