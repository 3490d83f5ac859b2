// Compiles lib/ into dist/.
import { buildSync } from 'esbuild';
import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { localBin, root, run } from './tools.mjs';

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
run(localBin('tsc'), ['--noCheck']);

// Each file costs a program that requires ttysig half a millisecond, so these three layers become one
// bundle. The other layers reach base and termios inside it through a key that is no export.
for (const folder of ['dist/base', 'dist/termios', 'dist/terminal']) {
  for (const name of readdirSync(folder, { recursive: true }))
    if (name.endsWith('.js')) rmSync(`${folder}/${name}`);
}
const key = "Symbol.for('ttysig.internal')";
const contents = `
  export * from './lib/index';
  import * as calls from './lib/terminal';
  import * as base from './lib/base';
  import * as termios from './lib/termios';
  // In a bundle, each would be numbered after the function that it passes its call on to.
  for (const [value, call] of Object.entries(calls)) Object.defineProperty(call, 'name', { value });
  Object.defineProperty(termios.Termios, ${key}, { value: { base, termios } });`;
buildSync({
  stdin: { contents, resolveDir: root },
  outfile: 'dist/index.js',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The sources expect to lie two folders below the package's root.
  banner: { js: "'use strict';\nconst baseFolder = `${__dirname}/base`;" },
  define: { __dirname: 'baseFolder' },
});
for (const layer of ['base', 'termios']) {
  writeFileSync(
    `dist/${layer}/index.js`,
    `module.exports = require('../index.js').Termios[${key}].${layer};\n`,
  );
}
chmodSync('dist/cli/main.js', 0o755);
