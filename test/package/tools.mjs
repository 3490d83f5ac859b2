// The release tarball, and projects to install it in.
import assert from 'node:assert/strict';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { after, before } from 'node:test';
import { capture, isInstalled, root } from '../../scripts/tools.mjs';

const require = createRequire(import.meta.url);
export const platform = require('../../dist/base').platformName();
export const work = realpathSync(mkdtempSync(`${tmpdir()}/ttysig-package-`));
const which = (command) => capture('sh', ['-c', 'command -v "$0"', command]);
export const node = (cwd, ...args) => capture(process.execPath, args, { cwd });
export let release;
export let noCompiler;
/** An environment in which a build from source takes seconds. */
export let quickBuild;
/** The same, with no make and no Python. For a release, it compiles every file. */
export let onlyCompiler;

/** A release is tested with its own prebuilds. Otherwise this machine's build stands in for them. */
function addPrebuilds(folder) {
  if (process.env.TTYSIG_FULL) return cpSync(`${root}/prebuilds`, folder, { recursive: true });
  for (const name of ['ttysig.node', 'ttysig-supervisor', 'ttysig-launcher', 'ttysig-probe-helper'])
    cpSync(`${root}/build/Release/${name}`, `${folder}/${platform}/${name}`);
}

/** Packs a copy of the checkout, with or without prebuilds. */
export function pack(name, withPrebuilds = false) {
  const folder = `${work}/${name}`;
  const manifest = structuredClone(require('../../package.json'));
  for (const path of [
    'README.md',
    'LICENSE',
    ...manifest.files.filter((path) => path !== 'prebuilds'),
  ]) {
    cpSync(`${root}/${path}`, `${folder}/${path}`, { recursive: true });
  }
  // npm 10 would run it in spite of --ignore-scripts.
  delete manifest.scripts.prepare;
  writeFileSync(`${folder}/package.json`, JSON.stringify(manifest));
  if (withPrebuilds) addPrebuilds(`${folder}/prebuilds`);
  return `${folder}/${capture('npm', ['pack', '--ignore-scripts', '--silent'], { cwd: folder })}`;
}

/** Makes a project, and installs into it if there is a command. */
export function project(name, command, args, env = process.env) {
  const cwd = `${work}/${name}`;
  mkdirSync(cwd);
  writeFileSync(`${cwd}/package.json`, '{ "private": true }');
  cpSync(`${root}/test/package/smoke.mjs`, `${cwd}/smoke.mjs`);
  if (command) capture(command, args, { cwd, env });
  return cwd;
}

export function assertWorks(cwd, env = process.env) {
  assert.match(capture('npx', ['--no', 'ttysig', 'probe'], { cwd, env }), /All as expected/);
  assert.equal(capture(process.execPath, ['smoke.mjs'], { cwd, env }), 'smoke: ok');
}

/** A new folder with only these commands. */
function pathOf(name, commands) {
  mkdirSync(`${work}/${name}`);
  for (const command of commands.split(' ').filter(isInstalled))
    symlinkSync(which(command), `${work}/${name}/${command}`);
  return `${work}/${name}`;
}

before(() => {
  release = pack('release', true);
  // Without the folders that `npm run` has added, which have a node-gyp that a user would lack.
  const PATH = process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':');
  quickBuild = {
    ...process.env,
    PATH,
    npm_config_node_gyp: undefined,
    CXX: `${root}/test/package/cached-c++`,
    LINK: 'c++',
  };
  noCompiler = {
    ...process.env,
    PATH: pathOf('bin', 'node npm npx sh sed stty grep dirname uname'),
  };
  onlyCompiler = {
    ...(process.env.TTYSIG_FULL ? process.env : quickBuild),
    PATH: `${noCompiler.PATH}:${pathOf('compiler', 'c++ as ld cp mktemp rm unshare')}`,
  };
});
after(() => rmSync(work, { recursive: true, force: true }));
