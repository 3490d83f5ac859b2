// Tells a prebuild from today's source apart from an old one, and from this machine's own build.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { root } from './tools.mjs';

const read = (path) => readFileSync(`${root}/${path}`);

export const { version } = JSON.parse(read('package.json'));
export const { targets } = JSON.parse(read('binding.gyp'));
export const fileOf = ({ target_name: name, type }) =>
  type === 'executable' ? name : `${name}.node`;

/** Of the source, of how it is built, and of the binaries in a folder. */
function hashOf(folder) {
  const sources = readdirSync(`${root}/native`, { recursive: true })
    .filter((name) => /\.(cc|h)$/.test(name))
    .sort()
    .map((name) => `native/${name}`);
  const recipe = ['binding.gyp', 'scripts/prebuilds.mjs', 'scripts/zig.mjs'];
  return [...recipe, ...sources, ...targets.map((target) => `${folder}/${fileOf(target)}`)]
    .reduce((hash, path) => hash.update(read(path)), createHash('sha256').update(version + folder))
    .digest('hex');
}

export const stamp = (folder) => writeFileSync(`${root}/${folder}/source.sha256`, hashOf(folder));

export const isStamped = (folder) =>
  [...targets.map(fileOf), 'source.sha256'].every((name) =>
    existsSync(`${root}/${folder}/${name}`),
  ) && String(read(`${folder}/source.sha256`)) === hashOf(folder);
