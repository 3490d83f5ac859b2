// Compiles lib/ into dist/. What `require('ttysig')` loads is one bundle, dist/index.js, since each
// file costs a program time at every start. The test kit is another. The rest is compiled file for file.
import { build } from 'esbuild';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { localBin, root, run } from './tools.mjs';

/** The layers that the test kit and the command share with the bundle. */
const SHARED = ['base', 'emulator', 'termios'];
const LAYERS = "Symbol.for('ttysig.layers')";
const COMMON = {
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  outbase: 'lib',
  outdir: 'dist',
};

function save(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/**
 * Loads one of Node's modules. This function goes into the output, because `require` throws in a
 * user's bundle that is an ES module. There, Node before 20.16 has no other way; importing ttysig
 * must still not throw, so the result is then a stand-in that throws when it is called.
 */
function builtin(name, load) {
  try {
    return process.getBuiltinModule?.(name) ?? load();
  } catch (error) {
    const fail = function () {
      throw error;
    };
    const standIn = new Proxy(fail, { get: (_, key) => key !== '__esModule' && standIn });
    return standIn;
  }
}

function withBuiltins(code) {
  const changed = code.replace(/\brequire\(\s*("node:[\w/]+")\s*\)/g, 'builtin($1, () => $&)');
  return changed === code ? code : `${changed}${builtin}\n`;
}

async function compile(options) {
  const { outputFiles } = await build({ ...COMMON, ...options, write: false });
  for (const { path, text } of outputFiles) save(path, withBuiltins(text));
}

const xtermStaysOutside = {
  name: 'xterm',
  setup: (builder) =>
    builder.onResolve({ filter: /^\.\/xterm$/ }, () => ({
      path: './emulator/xterm.js',
      external: true,
    })),
};
const BUNDLING = { bundle: true, plugins: [xtermStaysOutside] };

/** The values that a module of lib/ exports. */
async function exportsOf(name) {
  const options = { entryPoints: [`lib/${name}.ts`], format: 'esm', write: false, metafile: true };
  const { metafile } = await build({ ...COMMON, ...BUNDLING, ...options });
  return metafile.outputs[`dist/${name}.js`].exports;
}

async function bundle() {
  const modules = ['index', ...SHARED.map((layer) => `${layer}/index`)];
  const names = await Promise.all(modules.map(exportsOf));
  // Plain properties, since V8 would compile each of esbuild's getters.
  const [own, ...layers] = names.map(
    (list, at) => `{ ${list.map((name) => `${name}: m${at}.${name}`)} }`,
  );
  const contents = `${modules.map((name, at) => `import * as m${at} from './lib/${name}';`).join('')}
    module.exports = Object.defineProperties(${own}, {
      __esModule: { value: true },
      [${LAYERS}]: { value: () => [${layers}] },
    });`;
  await compile({
    ...BUNDLING,
    stdin: { contents, resolveDir: root },
    outdir: undefined,
    outfile: 'dist/index.js',
    banner: { js: "'use strict';" },
    // The names stay, for stack traces, and the lines stay short, since Node prints the one that throws.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 120,
  });
  SHARED.forEach((layer, at) =>
    save(
      `dist/${layer}/index.js`,
      `module.exports = require('../index.js')[${LAYERS}]()[${at}];\n`,
    ),
  );
  // For `import`, Node scans a CommonJS file's text for its names. This one is quick to scan.
  save(
    'dist/import.js',
    `'use strict';
const ttysig = require('./index.js');
module.exports = ttysig;
0 && (module.exports = { ${names[0].join(', ')} });
`,
  );
  save('dist/import.d.ts', "export * from './index';\n");
}

const layersStayOutside = {
  name: 'layers',
  setup: (builder) =>
    builder.onResolve(
      { filter: new RegExp(String.raw`\.\./(${SHARED.join('|')})$`) },
      ({ path }) => ({
        path: `../${basename(path)}/index.js`,
        external: true,
      }),
    ),
};

/** The matchers and the command see more of the kit than users do, so the bundle is behind that wider door. */
async function bundleKit() {
  await compile({
    bundle: true,
    plugins: [layersStayOutside],
    stdin: {
      contents: `export * from './index'; export * from './inspection';`,
      resolveDir: `${root}/lib/testing`,
    },
    outdir: undefined,
    outfile: 'dist/testing/inspection.js',
    banner: { js: "'use strict';" },
  });
  const names = await exportsOf('testing/index');
  const lines = names.map((name) => `exports.${name} = require('./inspection.js').${name};\n`);
  save(
    'dist/testing/index.js',
    `Object.defineProperty(exports, '__esModule', { value: true });\n${lines.join('')}`,
  );
}

async function copyXterm() {
  // Only its ES module has its copyright notice.
  const source = 'node_modules/@xterm/headless/lib-headless/xterm-headless.mjs';
  const [js] = /^\/\*[^]*?\*\//.exec(readFileSync(source, 'utf8'));
  await compile({
    entryPoints: ['lib/emulator/xterm.ts'],
    bundle: true,
    minify: true,
    banner: { js },
  });
}

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
run(localBin('tsc'), ['--noCheck', '--emitDeclarationOnly']);

await bundle();
await bundleKit();
await copyXterm();
await compile({ entryPoints: ['lib/register.ts'], bundle: true, external: ['./index'] });
const oneByOne = readdirSync('lib', { recursive: true }).filter((path) =>
  /^(jest|cli)\/.*\.ts$/.test(path),
);
await compile({
  entryPoints: oneByOne.map((path) => `lib/${path}`),
  // `import()` becomes `require`, which spares starting Node's loader of ES modules.
  supported: { 'dynamic-import': false },
});
await compile({
  entryPoints: ['lib/vitest/index.mts'],
  format: 'esm',
  outExtension: { '.js': '.mjs' },
});
chmodSync('dist/cli/main.js', 0o755);
