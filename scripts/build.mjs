// Compiles lib/ into dist/. Each file and each kilobyte costs a program at every start, so what a
// program loads is bundled. The test kit and the command are compiled file for file.
import { build } from 'esbuild';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { localBin, root, run } from './tools.mjs';

/** Each holds all that it imports. What it loads with `require` must be another of them. */
const BUNDLES = [
  'index',
  'terminal/calls',
  'termios/index',
  'base/index',
  'base/bundled',
  'base/load-error',
];
const XTERM = 'testing/screen/xterm';
const COMMON = {
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  outbase: 'lib',
  outdir: 'dist',
};

/** Decides which of a bundle's imports stay outside it. */
const boundaries = (bundle) => ({
  name: 'boundaries',
  setup(builder) {
    const outside = (name) => ({ path: `./${relative(dirname(bundle), name)}.js`, external: true });
    builder.onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || kind === 'entry-point') return undefined;
      const found = await builder.resolve(path, { kind, resolveDir, pluginData: true });
      const name = relative(join(root, 'lib'), found.path).replace(/\.ts$/, '');
      if (kind === 'require-call') {
        if (BUNDLES.includes(name)) return outside(name);
        throw new Error(`${name} is required, but is no bundle.`);
      }
      // The test kit must hand out the very class that users import.
      if (bundle === 'termios/index' && name === 'termios/termios') return outside('index');
      return { ...found, sideEffects: !name.startsWith('termios/') };
    });
  },
});

/** Builds one of `BUNDLES`, and returns the names that it exports. */
async function bundle(name) {
  const options = { ...COMMON, bundle: true, plugins: [boundaries(name)] };
  const entryPoints = [`lib/${name}.ts`];
  const trial = await build({
    ...options,
    entryPoints,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const names = trial.metafile.outputs[`dist/${name}.js`].exports.join(', ');
  // Plain properties, since V8 would compile each of esbuild's getters.
  const contents = `import { ${names} } from './lib/${name}';
    module.exports = { ${names} };
    Object.defineProperty(module.exports, '__esModule', { value: true });`;
  await build({
    ...options,
    stdin: { contents, resolveDir: root },
    outdir: undefined,
    outfile: `dist/${name}.js`,
    banner: { js: "'use strict';" },
    // The names stay, for stack traces, and the lines stay short, since Node prints the one that throws.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 120,
  });
  return names;
}

/** For `import`, Node scans a CommonJS file's text for its names. This one is quick to scan. */
const forImport = (names) => `'use strict';
const ttysig = require('./index.js');
module.exports = ttysig;
0 && (module.exports = { ${names} });
`;

async function copyXterm() {
  // Only its ES module has its copyright notice.
  const source = 'node_modules/@xterm/headless/lib-headless/xterm-headless.mjs';
  const [js] = /^\/\*[^]*?\*\//.exec(readFileSync(source, 'utf8'));
  const entryPoints = [`lib/${XTERM}.ts`];
  await build({ ...COMMON, entryPoints, bundle: true, minify: true, banner: { js } });
}

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
run(localBin('tsc'), ['--noCheck', '--emitDeclarationOnly']);

const [names] = await Promise.all(BUNDLES.map(bundle));
writeFileSync('dist/import.js', forImport(names));
writeFileSync('dist/import.d.ts', "export * from './index';\n");

const oneByOne = readdirSync('lib', { recursive: true }).filter(
  (path) => /^(testing\/|jest\/|cli\/|register).*\.ts$/.test(path) && path !== `${XTERM}.ts`,
);
await build({ ...COMMON, entryPoints: oneByOne.map((path) => `lib/${path}`) });
await build({
  ...COMMON,
  entryPoints: ['lib/vitest/index.mts'],
  format: 'esm',
  outExtension: { '.js': '.mjs' },
});
await copyXterm();
chmodSync('dist/cli/main.js', 0o755);
