// Checks the format of every file, or with --write, mends it.
import { readdirSync } from 'node:fs';
import { localBin, root, run } from './tools.mjs';

process.chdir(root);
const write = process.argv.includes('--write');
const native = ['native', 'bench', 'test'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(cc?|h)$/.test(name) && !name.includes('node_modules'))
    .map((name) => `${folder}/${name}`),
);
run(localBin('prettier'), [write ? '--write' : '--check', '--log-level=warn', '.']);
run(localBin('clang-format'), [...(write ? ['-i'] : ['--dry-run', '--Werror']), ...native]);
