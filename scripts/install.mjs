// Builds the native code, unless a prebuild for this machine loads.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

function prebuildLoads() {
  // A checkout always builds, so that it runs its own source.
  if (existsSync('lib') || !existsSync('prebuilds')) return false;
  // In a process of its own, in case the binary crashes.
  const test = 'process.exit(require("./dist/index.js").isSupported ? 0 : 1)';
  return spawnSync(process.execPath, ['-e', test], { stdio: 'ignore' }).status === 0;
}

/** Yarn 2 and later bring no node-gyp, but install one for node-addon-api. */
function nodeGypOfAddonApi() {
  try {
    const api = createRequire(import.meta.url).resolve('node-addon-api');
    return createRequire(api).resolve('node-gyp/bin/node-gyp.js');
  } catch {
    return undefined;
  }
}

/** The command for the first node-gyp that runs. */
function findNodeGyp() {
  const ofNpm = `${dirname(process.execPath)}/../lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js`;
  // npm's comes before Yarn's, which is the latest release and may need a later Node.
  const scripts = [process.env.npm_config_node_gyp, ofNpm, nodeGypOfAddonApi()].filter(Boolean);
  return [['node-gyp'], ...scripts.map((script) => [process.execPath, script])].find(
    ([command, ...args]) => spawnSync(command, [...args, '--version']).status === 0,
  );
}

if (process.platform !== 'win32' && !prebuildLoads()) {
  const [command, ...args] = findNodeGyp() ?? [];
  const steps = [...args, 'rebuild', '--jobs=max', '--loglevel=error'];
  if (!command || spawnSync(command, steps, { stdio: 'inherit' }).status !== 0) {
    console.error(
      `ttysig has no prebuild that loads on ${process.platform}-${process.arch}, and could not be built. ` +
        `Building it needs a C++17 compiler, make, Python and node-gyp${command ? '' : ', which was not found'}.`,
    );
    process.exitCode = 1;
  }
}
