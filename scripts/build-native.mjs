// Brings build/Release up to date.
import { existsSync } from 'node:fs';
import { capture, localBin, root } from './tools.mjs';

const steps = existsSync(`${root}/build/Makefile`) ? ['build'] : ['configure', 'build'];
capture(localBin('node-gyp'), [...steps, '--jobs=max', '--loglevel=error'], { cwd: root });
