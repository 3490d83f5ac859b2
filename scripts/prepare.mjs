// Puts this machine's build among the prebuilds, for `npm pack` and for an install from a git URL.
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileOf, isStamped, targets } from './stamp.mjs';
import { root } from './tools.mjs';

const folder = `prebuilds/${createRequire(import.meta.url)('../dist/base').platformName()}`;
// `npm publish` runs this after it has verified the prebuilds, and must get no others.
const isWanted = process.platform !== 'win32' && process.env.npm_command !== 'publish';

if (isWanted && !isStamped(folder)) {
  rmSync(`${root}/${folder}`, { recursive: true, force: true });
  for (const file of targets.map(fileOf))
    cpSync(`${root}/build/Release/${file}`, `${root}/${folder}/${file}`);
}
