// Builds the native code, unless a prebuild for this machine loads.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

function prebuildLoads() {
  // A checkout always builds, so that it runs its own source.
  if (existsSync('lib') || !existsSync('prebuilds')) return false;
  // In a process of its own, in case the binary crashes.
  const test = 'process.exit(require("./dist/index.js").isSupported ? 0 : 1)';
  return spawnSync(process.execPath, ['-e', test], { stdio: 'ignore' }).status === 0;
}

if (process.platform !== 'win32' && !prebuildLoads()) {
  const args = ['rebuild', '--jobs=max', '--loglevel=error'];
  let build = spawnSync('node-gyp', args, { stdio: 'inherit' });
  if (build.error && process.env.npm_config_node_gyp) {
    build = spawnSync(process.execPath, [process.env.npm_config_node_gyp, ...args], {
      stdio: 'inherit',
    });
  }
  if (build.status !== 0) {
    console.error(
      `ttysig has no prebuild that loads on ${process.platform}-${process.arch}, and could not be built` +
        `${build.error ? ` (${build.error.message})` : ''}. That takes node-gyp, a C++17 compiler, make and Python.`,
    );
    process.exitCode = 1;
  }
}
