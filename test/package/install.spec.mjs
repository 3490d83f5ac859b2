// The package as users get it. It needs the npm registry.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { before, describe, test } from 'node:test';
import { SHIPPED } from '../../scripts/zig.mjs';
import { capture, fetchPackage, localBin, root } from '../../scripts/tools.mjs';
import {
  assertWorks,
  noCompiler,
  node,
  pack,
  platform,
  project,
  quickBuild,
  release,
  work,
} from './tools.mjs';

const require = createRequire(import.meta.url);

describe('the release tarball under npm, with scripts off and no compiler', () => {
  let cwd;
  let binaries;
  before(() => {
    cwd = project('npm', 'npm', ['install', '--ignore-scripts', release], noCompiler);
    binaries = `${cwd}/node_modules/ttysig/prebuilds/${platform}`;
  });

  test('keeps the run bit, and works', () => {
    for (const name of ['ttysig-supervisor', 'ttysig-probe-helper', 'ttysig-launcher'])
      assert.equal(statSync(`${binaries}/${name}`).mode & 0o111, 0o111);
    assertWorks(cwd, noCompiler);
  });

  test('is under 5 MB with its dependencies', (t) => {
    const files = readdirSync(`${cwd}/node_modules`, { recursive: true });
    const size = files.reduce((sum, name) => sum + statSync(`${cwd}/node_modules/${name}`).size, 0);
    t.diagnostic(`${(size / 1e6).toFixed(2)} MB`);
    assert.ok(size < 5e6);
  });

  test('gives require and import the same names, and one Termios', () => {
    const code = `for (const name of ['ttysig', 'ttysig/testing', 'ttysig/jest']) {
      const [required, imported] = [(await import('node:module')).createRequire(process.cwd() + '/')(name), await import(name)];
      console.log(Object.keys(required).filter((key) => imported[key] === required[key]).sort().join(' '));
    }
    const job = await (await import('ttysig/testing')).spawnJob('cat');
    console.log(job.termios() instanceof (await import('ttysig')).Termios);`;
    assert.equal(
      node(cwd, '--input-type=module', '-e', code),
      `${readFileSync(`${root}/test/package/exports.txt`, 'utf8')}true`,
    );
  });

  test('gives import the very object that require does', () => {
    const code = "import('ttysig').then((all) => console.log(all.default === require('ttysig')))";
    assert.equal(node(cwd, '-e', code), 'true');
  });

  test('loads nothing of the test kit for require("ttysig")', () => {
    const loaded = node(
      cwd,
      '-p',
      'require("ttysig"); Object.keys(require.cache).map((path) => path.split("/ttysig/").pop()).join()',
    );
    assert.equal(loaded, 'dist/index.js,dist/bundles/core.js');
  });

  test('has types for both kinds of module, with no test runner installed', () => {
    const files = ['consumer.cts', 'consumer.mts'];
    for (const file of files) cpSync(`${root}/test/package/consumer.ts`, `${cwd}/${file}`);
    const flags = [
      '--noEmit',
      '--strict',
      '--module',
      'node16',
      '--target',
      'es2022',
      '--lib',
      'esnext',
      '--typeRoots',
      `${root}/node_modules/@types`,
    ];
    capture(localBin('tsc'), [...flags, ...files], { cwd });
  });

  test('mends a lost run bit, and names a file that is missing', () => {
    const supervisor = `${binaries}/ttysig-supervisor`;
    chmodSync(supervisor, 0o644);
    assert.equal(node(cwd, 'smoke.mjs'), 'smoke: ok');
    renameSync(supervisor, `${supervisor}.away`);
    assert.throws(
      () => node(cwd, 'smoke.mjs'),
      /cannot run \S+ttysig-supervisor \(ENOENT\). Install ttysig again/,
    );
    renameSync(`${supervisor}.away`, supervisor);
  });

  const REPORT =
    'const t = require("ttysig"); try { t.tcgetattr(0); } catch (error) { console.log(t.isSupported, error.code, error.message); }';

  test("never tries another platform's binary, and shows the loader's own error", () => {
    const other = binaries.replace(/(glibc|musl|darwin-\w+)$/, (name) =>
      name === 'glibc' ? 'musl' : 'glibc',
    );
    rmSync(other, { recursive: true, force: true });
    renameSync(binaries, other);
    assert.match(
      node(cwd, '-e', REPORT),
      new RegExp(
        `^false ERR_TTYSIG_LOAD .* for ${platform}: .*${platform}/ttysig.node.*(No|no) such file[^]*npx ttysig build`,
      ),
    );
    cpSync(other, binaries, { recursive: true });
    writeFileSync(`${binaries}/ttysig.node`, 'x'.repeat(100));
    assert.match(node(cwd, '-e', REPORT), /invalid ELF header|not a mach-o file|Exec format error/);
  });

  test('with process.platform set to win32, imports, and calls say why they cannot work', () => {
    writeFileSync(
      `${cwd}/windows.cjs`,
      'Object.defineProperty(process, "platform", { value: "win32" });',
    );
    const preload = ['--require', `${cwd}/windows.cjs`];
    assert.throws(
      () => node(cwd, ...preload, 'node_modules/ttysig/dist/cli/main.js', 'build'),
      /nothing to build on Windows/,
    );
    const code = `const t = require('ttysig'); require('ttysig/jest');
      const calls = Object.values(t).filter((value) => typeof value === 'function' && ![t.Termios, t.protect, t.lendTerminal, t.spawnForeground, t.killTree, t.exitAs].includes(value));
      require('ttysig/register'); require('assert').equal(t.lendTerminal(() => t.protect().active), false);
      Promise.allSettled([...calls, require('ttysig/testing').spawnJob].map(async (call) => call(...({ openpty: [], readSecret: [''], setpgid: [0, 0] }[call.name] ?? [1, {}]))))
        .then((results) => console.log(t.isSupported, [...new Set(results.map(({ reason }) => reason?.code))].join()));`;
    assert.equal(node(cwd, ...preload, '-e', code), 'false ERR_TTYSIG_UNSUPPORTED');
    const launcher = `const t = require('ttysig'); t.spawnForeground(process.execPath, ['-p', '6 * 7']).on('exit', t.exitAs)`;
    assert.equal(node(cwd, ...preload, '-e', launcher), '42');
  });
});

describe('a new project with the release tarball and test runners', () => {
  const page = ['testing', 'screens']
    .map((name) => readFileSync(`${root}/docs/${name}.md`, 'utf8'))
    .join('');
  const samples = (language) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(
      ([, code]) => code,
    );
  const env = { ...process.env, NO_COLOR: '1', NODE_TEST_CONTEXT: undefined };
  let cwd;
  before(() => {
    const runners = [
      'jest@30.5.2',
      'jest-environment-jsdom@30.5.2',
      'vitest@3.2.7',
      'vite@6',
      'vitest5@npm:vitest@5.1.2',
    ];
    cwd = project('runners', 'npm', [
      'install',
      '--ignore-scripts',
      '--legacy-peer-deps',
      release,
      ...runners,
    ]);
    cpSync(`${root}/test/fixtures/runners`, cwd, {
      recursive: true,
      filter: (path) => !/config/.test(path),
    });
  });
  const runs = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd,
      env,
      encoding: 'utf8',
      timeout: 120_000,
    });
    assert.equal(status, 0, stdout + stderr);
    return stdout + stderr;
  };
  const jest = (config) =>
    runs('node_modules/jest/bin/jest.js', '-c', JSON.stringify({ transform: {}, ...config }));

  test("runs the testing guides' samples as they are pasted", () => {
    // A recipe names its own command, by which test/docs.test.ts runs it.
    const plain = samples('js').filter((code) => !/^\/\/ (node|npx) /.test(code));
    assert.equal(plain.length, 6);
    for (const code of plain) {
      if (process.platform !== 'linux' && code.includes('trace: true')) continue;
      writeFileSync(`${cwd}/sample.mjs`, code);
      runs('sample.mjs');
    }
  });

  test('has the set-up files by their names', () => {
    assert.match(
      jest({ testMatch: ['**/jest.spec.cjs'], setupFilesAfterEnv: ['ttysig/jest/setup'] }),
      /4 passed/,
    );
    writeFileSync(
      `${cwd}/vitest.config.mjs`,
      "export default { test: { setupFiles: ['ttysig/vitest'] } }",
    );
    assert.match(runs('node_modules/vitest/vitest.mjs', 'run', 'set-up'), /4 passed/);
  });

  test('explains a time-out under Jest 29, which has no events for a set-up file', () => {
    const config = {
      rootDir: cwd,
      transform: {},
      testMatch: ['**/late.spec.cjs'],
      setupFilesAfterEnv: ['ttysig/jest/setup'],
    };
    const args = [`${fetchPackage('jest', '29.7.0')}/bin/jest.js`, '-c', JSON.stringify(config)];
    const { stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' });
    assert.match(
      stderr,
      /Exceeded timeout[^]*It was waiting for `cat` to show "never"[^]*1 failed, 1 passed/,
    );
  });

  test("runs the guide's test with `await using` under Jest's Node and jsdom environments", () => {
    const ts = require('typescript');
    const compilerOptions = { module: 'commonjs', target: 'es2022' };
    writeFileSync(
      `${cwd}/using.test.cjs`,
      ts.transpileModule(
        samples('ts')[0].replace('const job', 'await using job').replace('await job.close();', ''),
        { compilerOptions },
      ).outputText,
    );
    for (const testEnvironment of ['node', 'jsdom'])
      assert.match(
        jest({ testMatch: ['**/using.test.cjs'], testEnvironment, testTimeout: 60_000 }),
        /1 passed/,
      );
  });

  test("runs the README's test under Vitest", () => {
    const [, code] = /^```ts\n([^]*?)^```/m.exec(readFileSync(`${root}/README.md`, 'utf8'));
    writeFileSync(`${cwd}/readme.test.ts`, code.replace("'@jest/globals'", "'vitest'"));
    writeFileSync(
      `${cwd}/vitest.config.mjs`,
      "export default { esbuild: { target: 'es2022' }, test: { testTimeout: 60_000 } }",
    );
    assert.match(runs('node_modules/vitest/vitest.mjs', 'run', 'readme'), /1 passed/);
  });

  test('types the matchers for Jest, and for Vitest 3 and 5', () => {
    const check = (runner, setUp) => {
      writeFileSync(
        `${cwd}/typed.mts`,
        `import '${setUp}'; import { expect } from '${runner}';
        await expect({}).toShow('a'); await expect({}).not.toReceiveSignal('SIGINT', { times: 1 });
        // @ts-expect-error: no pattern
        await expect({}).toShow(1);`,
      );
      const flags = [
        '--noEmit',
        '--strict',
        '--skipLibCheck',
        '--module',
        'node16',
        '--target',
        'esnext',
      ];
      capture(localBin('tsc'), [...flags, 'typed.mts'], { cwd });
    };
    check('@jest/globals', 'ttysig/jest/setup');
    check('vitest', 'ttysig/vitest');
    rmSync(`${cwd}/node_modules/vitest`, { recursive: true });
    renameSync(`${cwd}/node_modules/vitest5`, `${cwd}/node_modules/vitest`);
    for (const entry of ['ttysig/vitest', 'ttysig/jest']) check('vitest', entry);
  });
});

test('the release tarball works under pnpm, with scripts off and no compiler', () => {
  const pnpm = `${fetchPackage('pnpm', '10.34.10')}/bin/pnpm.cjs`;
  const cwd = project(
    'pnpm',
    process.execPath,
    [pnpm, 'add', '--ignore-scripts', '--store-dir', `${work}/store`, release],
    noCompiler,
  );
  assert.equal(
    statSync(`${cwd}/node_modules/ttysig/prebuilds/${platform}/ttysig-supervisor`).mode & 0o100,
    0o100,
  );
  assertWorks(cwd, noCompiler);
});

test('the package has no install script, declared or implied, and no dependency', () => {
  const folder = `${project('scripts', 'npm', ['install', release], noCompiler)}/node_modules/ttysig`;
  const { scripts, gypfile, dependencies } = require(`${folder}/package.json`);
  assert.deepEqual(
    Object.keys(scripts).filter((name) => /install$/.test(name)),
    [],
  );
  // Or `npm publish` would add one for the checkout's binding.gyp.
  assert.equal(gypfile, false);
  assert.deepEqual(
    readdirSync(folder).filter((name) => /\.gyp$|^build$/.test(name)),
    [],
  );
  assert.equal(dependencies, undefined);
});

describe('a tarball with no binaries', () => {
  let cwd;
  const build = (env, ...args) =>
    spawnSync('npx', ['--no', 'ttysig', 'build', ...args], { cwd, env, encoding: 'utf8' });
  before(() => (cwd = project("no 'binaries' é", 'npm', ['install', pack('plain')], noCompiler)));

  test('installs with no compiler, and a program runs unprotected', () => {
    assert.equal(node(cwd, '-p', 'require("ttysig").protect().active'), 'false');
  });

  test('ttysig build says what it lacks, and changes nothing', () => {
    const { status, stderr } = build(noCompiler);
    assert.equal(status, 2);
    assert.match(stderr, /c\+\+.*not found[^]*needs a C\+\+17 compiler/);
    assert.match(build(quickBuild, 'all').stderr, /takes no arguments. Received 'all'/);
    assert.equal(existsSync(`${cwd}/node_modules/ttysig/prebuilds`), false);
  });

  test('where npx would not find it, the error has a command that does', () => {
    const bin = `${cwd}/node_modules/.bin`;
    renameSync(bin, `${bin}.away`);
    const report = 'try { require("ttysig").openpty() } catch ({ message }) { message }';
    const [, command] = /run `(node .*)`$/.exec(node(cwd, '-p', report));
    renameSync(`${bin}.away`, bin);
    capture('sh', ['-c', command], { cwd: '/', env: quickBuild });
    assertWorks(cwd);
  });

  test('ttysig build replaces an addon that does not load, and spares a store that is linked to it', () => {
    const addon = `${cwd}/node_modules/ttysig/prebuilds/${platform}/ttysig.node`;
    writeFileSync(addon, 'broken');
    linkSync(addon, `${cwd}/stored`);
    assert.equal(build(quickBuild).status, 0);
    assert.equal(node(cwd, '-p', 'require("ttysig").isSupported'), 'true');
    assert.equal(readFileSync(`${cwd}/stored`, 'utf8'), 'broken');
  });
});

test('publint and arethetypeswrong are clean', () => {
  assert.match(capture(localBin('publint'), ['run', '--strict', release]), /All good/);
  // Vitest can only be imported, so its set-up file cannot be required either.
  capture(localBin('attw'), [release, '--exclude-entrypoints', 'vitest']);
});

describe('publishing', { skip: !(platform in SHIPPED) && 'this system has no prebuild' }, () => {
  const cwd = `${work}/publishing`;
  const files = ['ttysig.node', 'ttysig-supervisor', 'ttysig-launcher', 'ttysig-probe-helper'];
  const addon = `${cwd}/prebuilds/${platform}/ttysig.node`;
  const prepare = (env) => capture(process.execPath, ['scripts/prepare.mjs'], { cwd, env });
  /** The hook that `npm publish` runs first. */
  function complaint() {
    const { status, stderr } = spawnSync('npm', ['run', '--silent', 'prepublishOnly'], {
      cwd,
      encoding: 'utf8',
    });
    return status === 0 ? undefined : stderr;
  }
  function fakePrebuilds() {
    rmSync(`${cwd}/prebuilds`, { recursive: true, force: true });
    const folders = Object.keys(SHIPPED).map((name) => `prebuilds/${name}`);
    for (const folder of folders) {
      mkdirSync(`${cwd}/${folder}`, { recursive: true });
      for (const file of files) writeFileSync(`${cwd}/${folder}/${file}`, 'prebuild');
    }
    const code = `import('./scripts/stamp.mjs').then(({ stamp }) => process.argv.slice(1).forEach(stamp))`;
    node(cwd, '-e', code, ...folders);
  }
  before(() => {
    const built = files.map((file) => `build/Release/${file}`);
    for (const path of ['package.json', 'binding.gyp', 'dist', 'native', 'scripts', ...built])
      cpSync(`${root}/${path}`, `${cwd}/${path}`, { recursive: true });
  });

  test('refuses to go on without prebuilds', () => {
    assert.match(complaint(), /Prebuilds are missing.*: linux-x64-glibc/);
  });

  test('goes on with them, and prepare leaves them as they are', () => {
    fakePrebuilds();
    prepare();
    assert.equal(readFileSync(addon, 'utf8'), 'prebuild');
    assert.equal(complaint(), undefined);
  });

  test("refuses this machine's build in the place of one, whoever put it there", () => {
    const named = new RegExp(`own build: ${platform}\\. `);
    fakePrebuilds();
    cpSync(`${cwd}/build/Release/ttysig.node`, addon);
    assert.match(complaint(), named);
    rmSync(addon);
    prepare({ ...process.env, npm_command: 'publish' });
    assert.equal(existsSync(addon), false);
    prepare();
    assert.equal(existsSync(addon), true);
    assert.match(complaint(), named);
  });

  test('refuses binaries for a system that is not shipped, and those of an older source', () => {
    fakePrebuilds();
    mkdirSync(`${cwd}/prebuilds/freebsd-x64`);
    assert.match(complaint(), /^These are not shipped.*: freebsd-x64/);
    writeFileSync(`${cwd}/native/base/new.h`, '// new');
    assert.match(complaint(), /out of date.*darwin-arm64/);
  });
});
