// node-pty's `spawn`, or `undefined` where it was not built.
const { chmodSync, existsSync } = require('node:fs');
const { dirname } = require('node:path');

function load() {
  try {
    const folder = dirname(require.resolve('node-pty/package.json'));
    // 1.1.0 ships its macOS helper without the run bit.
    const helper = `${folder}/prebuilds/${process.platform}-${process.arch}/spawn-helper`;
    if (existsSync(helper)) chmodSync(helper, 0o755);
    return require('node-pty').spawn;
  } catch {
    return undefined;
  }
}

exports.spawn = load();
