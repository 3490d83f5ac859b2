// What the project's scripts share.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

export const localBin = (name) => join(root, 'node_modules/.bin', name);

/** Runs a command on our own terminal, and throws if it fails. */
export function run(command, args, options = {}) {
  const { error, status, signal, stdout, stderr } = spawnSync(command, args, {
    stdio: 'inherit',
    encoding: 'utf8',
    maxBuffer: Infinity,
    ...options,
  });
  if (error) throw error;
  if (status !== 0) {
    throw new Error(
      `${[command, ...args].join(' ')} failed (${signal ?? status})\n${stdout ?? ''}${stderr ?? ''}`,
    );
  }
  return stdout;
}

/** Runs a command, and returns its output. */
export const capture = (command, args, options = {}) =>
  run(command, args, { stdio: 'pipe', ...options }).trim();

/** A copy of the checkout in .cache/, with `built` folders too. It shares node_modules. */
export function copyCheckout(name, built = []) {
  const copy = join(root, '.cache', name);
  rmSync(copy, { recursive: true, force: true });
  const files = capture('git', ['ls-files', '-co', '--exclude-standard'], { cwd: root });
  for (const path of [...files.split('\n'), ...built]) {
    if (existsSync(join(root, path)))
      cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
  return copy;
}

export const isInstalled = (command) =>
  spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;

/** Installs the Debian packages whose commands are missing. `wanted` maps a command to its package. */
export function needCommands(wanted) {
  const missing = Object.keys(wanted).filter((command) => !isInstalled(command));
  if (missing.length === 0) return;
  const [apt, ...first] = [...(process.getuid() === 0 ? [] : ['sudo']), 'apt-get'];
  run(apt, [...first, 'update', '-qq']);
  run(apt, [...first, 'install', '-y', '-qq', ...missing.map((command) => wanted[command])]);
}

/** The name and version of Bun for Linux x64. */
export const BUN = ['@oven/bun-linux-x64', '1.5.0'];

/** Installs a package that one script alone needs into .cache/, and returns its folder. */
export function fetchPackage(name, version) {
  const prefix = join(root, '.cache/packages', `${name.replace('/', '-')}-${version}`);
  const folder = join(prefix, 'node_modules', name);
  if (!existsSync(folder)) {
    console.log(`Fetching ${name}@${version}`);
    // --force, because some are for another processor.
    capture('npm', [
      'install',
      '--prefix',
      prefix,
      '--no-save',
      '--ignore-scripts',
      '--force',
      `${name}@${version}`,
    ]);
  }
  return folder;
}

/** Installs conda-forge's build of a major version of Node into .cache/, and returns its bin folder. */
export function fetchNode(major) {
  const prefix = join(root, '.cache/nodes', `${major}`);
  if (!existsSync(`${prefix}/bin/node`)) {
    if (!isInstalled('micromamba'))
      throw new Error(`Node ${major} comes from conda-forge. Put micromamba on PATH.`);
    console.log(`Fetching Node ${major}`);
    capture('micromamba', [
      'create',
      '-y',
      '-q',
      '-p',
      prefix,
      '-c',
      'conda-forge',
      `nodejs=${major}`,
    ]);
  }
  return `${prefix}/bin`;
}

/** Unpacks a package into .cache/ if its archive has this hash, and returns its folder. */
export function fetchPinned(name, version, integrity) {
  const folder = join(root, '.cache/pinned', `${name.replace('/', '-')}-${version}`);
  if (existsSync(folder)) return folder;
  console.log(`Fetching ${name}@${version}`);
  const work = `${folder}.part`;
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  const archive = capture('npm', ['pack', '--silent', `${name}@${version}`], { cwd: work });
  const hash = createHash('sha512').update(readFileSync(join(work, archive)));
  const found = `sha512-${hash.digest('base64')}`;
  if (found !== integrity) throw new Error(`${archive} has the hash ${found}, not ${integrity}.`);
  capture('tar', ['xzf', archive], { cwd: work });
  renameSync(join(work, 'package'), folder);
  rmSync(work, { recursive: true });
  return folder;
}
