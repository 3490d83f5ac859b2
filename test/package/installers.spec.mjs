// Each package manager, with its own defaults, for a tarball with prebuilds and one without.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { before, describe, test } from 'node:test';
import { capture, fetchPackage } from '../../scripts/tools.mjs';
import { noCompiler, pack, platform, project, quickBuild, release, work } from './tools.mjs';

const { spawnJob } = createRequire(import.meta.url)('../../dist/testing');
const script = (name, version, path) => () => [
  process.execPath,
  `${fetchPackage(name, version)}/${path}`,
];
const binary = (name, version, path) => () => [`${fetchPackage(name, version)}/${path}`];
const yarn1 = script('yarn', '1.22.22', 'bin/yarn.js');
const yarn4 = (linker) => ({
  tool: script('@yarnpkg/cli-dist', '4.18.1', 'bin/yarn.js'),
  files: { 'yarn.lock': '', '.yarnrc.yml': `nodeLinker: ${linker}\n` },
  node: ['node'],
  remedy: 'yarn install',
});

// `remedy` is what the error must advise, where the installer does not build by itself.
const INSTALLERS = {
  npm: { tool: () => ['npm'], add: ['install'] },
  'pnpm 10': { tool: script('pnpm', '10.34.10', 'bin/pnpm.cjs'), remedy: 'pnpm approve-builds' },
  'pnpm 12': {
    tool: binary('@pnpm/exe.linux-x64', '12.30.1', 'pnpm'),
    remedy: 'pnpm approve-builds',
    // It installs, and then fails for any install script that it has not been told about.
    complaint: /ERR_PNPM_IGNORED_BUILDS[^]*pnpm approve-builds/,
    linuxOnly: true,
  },
  'Yarn 1': { tool: yarn1 },
  'Yarn 1 with scripts off': {
    tool: yarn1,
    add: ['add', '--ignore-scripts'],
    remedy: 'yarn run install',
  },
  'Yarn 4 with node-modules': yarn4('node-modules'),
  "Yarn 4 with Plug'n'Play": yarn4('pnp'),
  Bun: {
    tool: binary('@oven/bun-linux-x64', '1.5.0', 'bin/bun'),
    remedy: 'bun pm trust ttysig',
    linuxOnly: true,
  },
};

/** Caches of their own, so that no build from an earlier run can stand in. */
const cachesIn = (folder) => ({
  XDG_DATA_HOME: folder,
  YARN_CACHE_FOLDER: `${folder}/yarn`,
  YARN_GLOBAL_FOLDER: `${folder}/berry`,
  YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  YARN_ENABLE_TELEMETRY: 'false',
  BUN_INSTALL_CACHE_DIR: `${folder}/bun`,
  CI: undefined,
});

function install(name, installer, tarball, base) {
  const { tool, add = ['add'], files = {}, node, complaint } = installer;
  const [command, ...first] = tool();
  const folder = name.replace(/\W+/g, '-');
  const env = { ...base, ...cachesIn(`${work}/${folder}-caches`) };
  const cwd = project(folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(`${cwd}/${file}`, text);
  const run = (program, args) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
    return { status, output: stdout + stderr };
  };
  const { status, output } = run(command, [...first, ...add, `ttysig@file:${tarball}`]);
  if (complaint) assert.match(output, complaint);
  else assert.equal(status, 0, output);
  const smoke = () =>
    node ? run(command, [...first, ...node, 'smoke.mjs']) : run(process.execPath, ['smoke.mjs']);
  return { cwd, env, command, first, smoke };
}

/** Does what the error says, and nothing else. */
async function followRemedy(message, { cwd, env, command, first }) {
  const [, addition] = /add `(.*?)` to your package\.json/.exec(message) ?? [];
  if (addition) {
    const manifest = JSON.parse(readFileSync(`${cwd}/package.json`, 'utf8'));
    writeFileSync(
      `${cwd}/package.json`,
      JSON.stringify({ ...manifest, ...JSON.parse(`{${addition}}`) }),
    );
  }
  const [, words, folder = cwd] = /run `\w+ (.*?)`(?: in (\/\S+)\.)?/.exec(message);
  const args = [...first, ...words.split(' ')];
  if (!/choose ttysig/.test(message)) return void capture(command, args, { cwd: folder, env });
  const job = await spawnJob(command, args, {
    cwd,
    env,
    extendEnv: true,
    screen: true,
    timeout: 300_000,
  });
  try {
    await job.waitForScreen('ttysig');
    await job.waitForIdle();
    await job.press('space', 'enter');
    // pnpm 10 asks once more.
    if ((await job.waitForText([/approve\?/i, 'Running install'])).which === 0) {
      await job.waitForIdle();
      await job.press('y');
    }
    assert.equal((await job.waitForEnd()).code, 0, job.output);
  } finally {
    await job.close();
  }
}

let plain;
before(() => (plain = pack('plain')));

for (const [name, installer] of Object.entries(INSTALLERS)) {
  const skip =
    installer.linuxOnly && platform !== 'linux-x64-glibc' && 'it uses a binary for Linux x64';

  describe(name, { skip }, () => {
    test('runs a job from the prebuilds, with no compiler', () => {
      const { smoke } = install(`${name} prebuilt`, installer, release, noCompiler);
      assert.match(smoke().output, /^smoke: ok$/m);
    });

    test(`without them, ${installer.remedy ? `advises ${installer.remedy}, which builds it` : 'builds it'}`, async () => {
      const installed = install(`${name} plain`, installer, plain, quickBuild);
      if (installer.remedy) {
        const { status, output } = installed.smoke();
        assert.notEqual(status, 0);
        const [message] =
          /There is no prebuild for this system.*/.exec(output) ?? assert.fail(output);
        assert.ok(message.includes(`\`${installer.remedy}\``), message);
        await followRemedy(message, installed);
      }
      assert.match(installed.smoke().output, /^smoke: ok$/m);
    });
  });
}
