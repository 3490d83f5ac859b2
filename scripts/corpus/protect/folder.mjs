// Installs a program's packages, and makes the folder that it runs in.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { capture, fetchPackage, root } from '../../tools.mjs';
import { commandLine } from '../terminal.mjs';

/** With no version it is a development dependency, which the lock file pins. */
function locate(specifier) {
  const [, name, version] = /^(.[^@]*)@?(.*)$/.exec(specifier);
  return { name, folder: version ? fetchPackage(name, version) : `${root}/node_modules/${name}` };
}

function build(name, prefix) {
  const stamp = `${prefix}/${name}-${process.versions.modules}.built`;
  if (existsSync(stamp)) return;
  console.log(`Building ${name}`);
  const env = { ...process.env, npm_config_build_from_source: 'true' };
  capture('npm', ['rebuild', '--prefix', prefix, name], { env });
  writeFileSync(stamp, '');
}

/**
 * Installs what is missing, and returns the program's main package with its version.
 * @param {import('./programs.mjs').Program} program
 * @returns {string}
 */
export function install({ packages = [], builds }) {
  const [main] = packages.map(locate);
  if (!main) return 'Node';
  if (builds) build(builds, `${main.folder}/../..`);
  return `${main.name} ${JSON.parse(readFileSync(`${main.folder}/package.json`, 'utf8')).version}`;
}

/**
 * Fills `folder` afresh. The shell starts `./app` there, so its lines are the same with `register`
 * as without.
 * @param {string} folder
 * @param {import('./programs.mjs').Program} program
 * @param {string} [register]
 * @returns {{ cwd: string, env: Record<string, string> }}
 */
export function fillFolder(
  folder,
  { app, args = [], packages = [], files, env, prelude = '' },
  register,
) {
  const [cwd, home] = [`${folder}/work`, `${folder}/home`];
  rmSync(folder, { recursive: true, force: true });
  for (const path of [cwd, home]) mkdirSync(path, { recursive: true });
  for (const { name, folder: target } of packages.map(locate)) {
    mkdirSync(dirname(`${cwd}/node_modules/${name}`), { recursive: true });
    symlinkSync(target, `${cwd}/node_modules/${name}`);
  }
  const script = app && basename(String(app));
  if (app) cpSync(new URL(app, new URL('apps/', import.meta.url)), `${cwd}/${script}`);
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files }))
    writeFileSync(`${cwd}/${name}`, text);
  const argv = [
    process.execPath,
    ...(register ? ['--require', register] : []),
    ...(app ? [script] : []),
    ...args,
  ];
  // The shell's stderr may be a file, to hold its prompt back.
  writeFileSync(`${cwd}/app`, `#!/bin/sh\n${prelude}\nexec ${commandLine(argv)} 2>&0\n`, {
    mode: 0o755,
  });
  return { cwd, env: { HOME: home, TMPDIR: home, ...env } };
}
