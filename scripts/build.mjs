// Compiles lib/ into dist/.
import { build } from 'esbuild';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { localBin, root, run } from './tools.mjs';

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
run(localBin('tsc'), ['--noCheck']);

// Each file costs a program that requires ttysig a fraction of a millisecond, so these two layers
// become one bundle each.
for (const folder of ['dist/termios', 'dist/terminal']) {
  for (const name of readdirSync(folder)) if (name.endsWith('.js')) rmSync(`${folder}/${name}`);
}
// The other entry points share that layer, and with it the Termios class.
const keepTermiosApart = {
  name: 'keep-termios-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/termios$/ }, () => ({ path: './termios/index.js', external: true })),
};
const bundle = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };
await build({ ...bundle, entryPoints: ['lib/termios/index.ts'], outfile: 'dist/termios/index.js' });
await build({
  ...bundle,
  entryPoints: ['lib/index.ts'],
  outfile: 'dist/index.js',
  plugins: [keepTermiosApart],
});
chmodSync('dist/cli/main.js', 0o755);
