// Checks the format of every file, or with --write, mends it.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { localBin, root, run } from './tools.mjs';

// Each major version formats a little differently.
const MAJOR = 22;

process.chdir(root);
const write = process.argv.includes('--write');
const native = ['native', 'bench', 'test'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(cc?|h)$/.test(name) && !name.includes('node_modules'))
    .map((name) => `${folder}/${name}`),
);
run(localBin('prettier'), [write ? '--write' : '--check', '--log-level=warn', '.']);

const clangFormat = [`clang-format-${MAJOR}`, 'clang-format'].find((name) =>
  spawnSync(name, ['--version'], { encoding: 'utf8' }).stdout?.includes(`version ${MAJOR}.`),
);
if (!clangFormat) {
  throw new Error(
    `The C++ files need clang-format ${MAJOR} on PATH. Install Debian's clang-format-${MAJOR}, ` +
      `or run \`micromamba create -p DIR -c conda-forge clang-format=${MAJOR}\` and add DIR/bin to PATH.`,
  );
}
run(clangFormat, [...(write ? ['-i'] : ['--dry-run', '--Werror']), ...native]);
