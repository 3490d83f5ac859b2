// Compiles lib/ into dist/.
import { buildSync } from 'esbuild';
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
const bundle = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };
buildSync({ ...bundle, entryPoints: ['lib/termios/index.ts'], outfile: 'dist/termios/index.js' });
buildSync({
  ...bundle,
  entryPoints: ['lib/index.ts'],
  outfile: 'dist/index.js',
  external: ['./termios', '../termios'],
});
chmodSync('dist/cli/main.js', 0o755);
