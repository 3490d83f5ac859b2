// Each package manager, with its own defaults, by the lines that the README prints.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { BUN, capture, fetchNode, fetchPackage, isInstalled, root } from '../../scripts/tools.mjs';
import { noCompiler, onlyCompiler, pack, platform, project, quickBuild, work } from './tools.mjs';

const NPM_10 = { command: 'npm', from: ['npm', '10.9.11', 'bin/npm-cli.js'] };
const NPM_12 = { command: 'npm', from: ['npm', '12.2.3', 'bin/npm-cli.js'], node: 26 };
const yarn4 = (files) => ({
  command: 'yarn',
  from: ['@yarnpkg/cli-dist', '4.18.1', 'bin/yarn.js'],
  files: { 'yarn.lock': '', ...files },
  runner: 'yarn node',
});

const INSTALLERS = {
  'npm 10': NPM_10,
  'npm 12': NPM_12,
  'pnpm 10': { command: 'pnpm', from: ['pnpm', '10.34.10', 'bin/pnpm.cjs'] },
  'pnpm 11': { command: 'pnpm', from: ['pnpm', '11.29.2', 'bin/pnpm.mjs'], node: 26 },
  'pnpm 12': { command: 'pnpm', from: ['@pnpm/exe.linux-x64', '12.30.1', 'pnpm'], binary: true },
  'Yarn 1': { command: 'yarn', from: ['yarn', '1.22.22', 'bin/yarn.js'] },
  'Yarn 4 with node-modules': yarn4({ '.yarnrc.yml': 'nodeLinker: node-modules\n' }),
  "Yarn 4 with Plug'n'Play": {
    // Yarn lets no ES module import a package unless the project has this type.
    ...yarn4({ 'package.json': '{ "type": "module" }' }),
    hiddenFromNpx: true,
  },
  Bun: { command: 'bun', from: [...BUN, 'bin/bun'], binary: true },
};

const skipOf = ({ binary, node }) =>
  (binary && platform !== 'linux-x64-glibc' && 'it uses a binary for Linux x64') ||
  (node && !isInstalled('micromamba') && `micromamba is not installed, to fetch Node ${node}`);

const LINES = [
  ...readFileSync(`${root}/README.md`, 'utf8').matchAll(/^```sh\n([^]*?)^```/gm),
].flatMap(([, code]) => code.split('\n'));
const lineOf = (pattern) =>
  LINES.find((line) => pattern.test(line)) ?? assert.fail(`The README has no line like ${pattern}`);
const tarballLine = ({ command }, folder) =>
  lineOf(new RegExp(`^${command} .*\\.tgz`)).replace('/path/to/ttysig', folder);

/** A new project, and a function that runs a line there with this installer on PATH. */
function setUp(name, { command, from: [from, version, path], node, binary, files = {} }) {
  const cwd = project(name.replace(/\W+/g, '-'));
  for (const [file, text] of Object.entries(files)) writeFileSync(`${cwd}/${file}`, text);
  const own = `${cwd}-own`;
  mkdirSync(own);
  symlinkSync(node ? `${fetchNode(node)}/node` : process.execPath, `${own}/node`);
  const program = `${binary ? '' : 'node '}'${fetchPackage(from, version)}/${path}'`;
  writeFileSync(`${own}/${command}`, `#!/bin/sh\nexec ${program} "$@"\n`, { mode: 0o755 });
  if (command === 'npm') symlinkSync(`${fetchPackage(from, version)}/bin/npx-cli.js`, `${own}/npx`);
  return (line, base, { fails = false } = {}) => {
    const env = {
      ...base,
      PATH: `${own}:${base.PATH}`,
      // Caches of their own, so that nothing from an earlier run can stand in.
      XDG_DATA_HOME: `${own}/data`,
      YARN_CACHE_FOLDER: `${own}/data/yarn`,
      YARN_GLOBAL_FOLDER: `${own}/data/berry`,
      BUN_INSTALL_CACHE_DIR: `${own}/data/bun`,
      YARN_ENABLE_TELEMETRY: 'false',
      CI: undefined,
      GITHUB_ACTIONS: undefined,
    };
    const { status, stdout, stderr } = spawnSync('sh', ['-c', line], {
      cwd,
      env,
      encoding: 'utf8',
    });
    assert.equal(status !== 0, fails, `${line}\n${stdout}${stderr}`);
    return stdout + stderr;
  };
}

const smokeLine = ({ runner = 'node' }) => `${runner} smoke.mjs`;
const assertWorks = (run, installer) =>
  assert.match(run(smokeLine(installer), noCompiler), /^smoke: ok$/m);

const clone = `${work}/clone`;
const packer = skipOf(NPM_12) ? NPM_10 : NPM_12;

test(`a fresh clone is packed by npm ${packer.from[1]}, and has node-pty for its tests`, () => {
  capture('git', ['clone', '--quiet', root, clone]);
  const run = setUp('packer', packer);
  run(`cd '${clone}' && ${lineOf(/npm pack/)}`, quickBuild);
  const loads = `cd '${clone}' && node -p 'typeof require("optional-node-pty").spawn'`;
  assert.equal(run(loads, noCompiler), 'function\n');
});

const OFFLINE = 'unshare --map-root-user --net';
const offline = spawnSync('sh', ['-c', `${OFFLINE} true`]).status === 0;
let plain;

for (const [name, installer] of Object.entries(INSTALLERS)) {
  describe(name, { skip: skipOf(installer) }, () => {
    test('installs that tarball with no compiler, and it works', () => {
      const run = setUp(name, installer);
      const output = run(tarballLine(installer, clone), noCompiler);
      assert.doesNotMatch(output, /gyp|build script|\((pre|post)?install:/i);
      assertWorks(run, installer);
    });

    test(`with no binaries, the error's command builds them${offline ? ', offline' : ''}`, () => {
      plain ??= pack('plain').replace(/\/[^/]*$/, '');
      const run = setUp(`${name} plain`, installer);
      run(tarballLine(installer, plain), noCompiler);
      const error = run(smokeLine(installer), noCompiler, { fails: true });
      const [, command] = /has no binaries for this system.* run `(.*?)`/.exec(error) ?? [];
      assert.match(command ?? error, installer.hiddenFromNpx ? /^node '/ : /^npx ttysig build$/);
      assert.match(run(offline ? `${OFFLINE} ${command}` : command, onlyCompiler), /^Built /m);
      assertWorks(run, installer);
    });
  });
}

for (const installer of [NPM_10, NPM_12]) {
  const later = installer === NPM_10 && !process.env.TTYSIG_FULL;
  const skip = skipOf(installer) || (later && 'only npm run test:release runs it');
  test(`npm ${installer.from[1]} installs from a git URL, and it works`, { skip }, () => {
    const run = setUp(`git ${installer.from[1]}`, installer);
    run(lineOf(/git\+file/).replace('/path/to/ttysig', root), quickBuild);
    assertWorks(run, installer);
  });
}
