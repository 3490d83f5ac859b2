// Jest's transformer. ts-jest would load all of TypeScript into each worker.
const { transformSync, version } = require('esbuild');
const { createHash } = require('node:crypto');

const OPTIONS = { loader: 'ts', format: 'cjs', target: 'node20', sourcemap: true };

module.exports = {
  getCacheKey: (text, path) =>
    createHash('sha256')
      .update(JSON.stringify([version, OPTIONS, path, text]))
      .digest('hex'),
  process: (text, sourcefile) => transformSync(text, { ...OPTIONS, sourcefile }),
};
