// A program that depends on the package, as it reaches its own users: bundled, or under restrictions.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { before, describe, test } from 'node:test';
import { BUN, capture, fetchPackage, localBin, root } from '../../scripts/tools.mjs';
import { node, pack, platform, project, quickBuild, release, work } from './tools.mjs';

const require = createRequire(import.meta.url);
const { spawnJob } = require('../../dist/testing');
const onLinux = platform === 'linux-x64-glibc';
const start = ([command, ...args], env) =>
  spawnJob(command, args, { cwd: '/', timeout: 60_000, env: { ...process.env, ...env } });

/** app.mjs gives the terminal back at ^Z, and takes it again. */
async function assertProtected(command, env) {
  const job = await start(command, env);
  const state = async () => [job.termios().flag('icanon'), (await job.screen()).modes.cursorHidden];
  try {
    await job.waitForText(/active true, supported true\nintr \^C\nready/);
    assert.deepEqual(await job.press('^Z'), ['SIGTSTP']);
    await job.waitForStop();
    assert.deepEqual(await state(), [true, false]);
    await job.fg();
    await job.waitForScreen(({ modes }) => modes.cursorHidden);
    await job.waitForSettings({ icanon: false });
    // The emulator is in the bundle too.
    await job.waitForScreen(({ lines }) => lines.filter((line) => line === 'ready').length === 2);
  } finally {
    await job.close();
  }
}

/** app.mjs starts, goes unprotected, and is told this when it insists. */
async function assertRefused(command, pattern, env) {
  const job = await start(command, env);
  try {
    await job.waitForText('active false, supported false\nERR_TTYSIG_LOAD: ');
    assert.equal((await job.waitForEnd()).code, 0);
    assert.match(job.output, pattern);
    return job.output;
  } finally {
    await job.close();
  }
}

function withApp(name, args) {
  const cwd = project(name, 'npm', ['install', ...args]);
  cpSync(`${root}/test/package/app.mjs`, `${cwd}/app.mjs`);
  return cwd;
}

let cwd;
before(() => (cwd = withApp('app', ['--ignore-scripts', release])));

const esbuild = (format, entry, file, ...more) =>
  capture(
    localBin('esbuild'),
    [entry, '--bundle', '--platform=node', `--format=${format}`, `--outfile=${file}`, ...more],
    { cwd },
  );

function webpack(file, module) {
  const config = {
    mode: 'production',
    target: 'node20',
    entry: './app.mjs',
    experiments: { outputModule: module },
    output: { path: cwd, filename: file, module },
  };
  const code = `require(process.argv[1])(JSON.parse(process.argv[2]), (error, stats) => {
    if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
  })`;
  node(cwd, '-e', code, fetchPackage('webpack', '5.114.1'), JSON.stringify(config));
}

function ncc(entry, folder) {
  const cli = `${fetchPackage('@vercel/ncc', '0.45.0')}/dist/ncc/cli.js`;
  node(cwd, cli, 'build', entry, '--no-cache', '-o', folder);
}

function rolldown(format, file) {
  const cli = `${fetchPackage('rolldown', '1.5.1')}/bin/cli.mjs`;
  node(cwd, cli, 'app.mjs', '--platform', 'node', '--format', format, '--file', file);
}

const bun = (...args) =>
  capture(`${fetchPackage(...BUN)}/bin/bun`, ['build', 'app.mjs', ...args], { cwd });

// Each makes this file in a folder.
const BUNDLERS = {
  'esbuild, as CommonJS': ['app.cjs', (_, file) => esbuild('cjs', 'app.mjs', file)],
  'esbuild, as a minified ES module': [
    'app.mjs',
    (_, file) => esbuild('esm', 'app.mjs', file, '--minify'),
  ],
  'webpack, as CommonJS': ['app.cjs', (_, file) => webpack(file, false)],
  'webpack, as an ES module': ['app.mjs', (_, file) => webpack(file, true)],
  'ncc, as an ES module': ['index.mjs', (folder) => ncc('app.mjs', folder)],
  'ncc, as CommonJS': [
    'index.js',
    (folder) => {
      cpSync(`${cwd}/app.mjs`, `${cwd}/app.js`);
      ncc('app.js', folder);
    },
  ],
  'rolldown, as CommonJS': ['app.cjs', (_, file) => rolldown('cjs', file)],
  'rolldown, as an ES module': ['app.mjs', (_, file) => rolldown('esm', file)],
};

const RECIPE =
  /ttysig is bundled.*\s+Copy the prebuilds folder of ttysig .* beside the bundle.*shipping\.md/;
const followRecipe = (folder) =>
  cpSync(`${cwd}/node_modules/ttysig/prebuilds`, `${folder}/prebuilds`, { recursive: true });

Object.entries(BUNDLERS).forEach(([name, [file, bundle]], index) => {
  test(`bundled by ${name}, it finds the installed package, or prebuilds beside it`, async () => {
    const folder = `out/${index}`;
    bundle(folder, `${folder}/${file}`);
    await assertProtected([process.execPath, `${cwd}/${folder}/${file}`]);

    const alone = `${work}/alone ${index} #é`;
    cpSync(`${cwd}/${folder}/${file}`, `${alone}/${file}`);
    await assertRefused([process.execPath, `${alone}/${file}`], RECIPE);
    followRecipe(alone);
    await assertProtected([process.execPath, `${alone}/${file}`]);
  });
});

test(
  'bun build --compile, with prebuilds beside it',
  { skip: !onLinux && 'it uses Bun for Linux x64' },
  async () => {
    // In a project that then goes, since Bun writes the package's path into the program.
    const [kept, folder] = [cwd, `${work}/compiled`];
    cpSync(kept, (cwd = `${work}/passing`), { recursive: true });
    try {
      bun('--compile', '--outfile', `${folder}/app`);
    } finally {
      rmSync(cwd, { recursive: true });
      cwd = kept;
    }
    await assertRefused([`${folder}/app`], RECIPE);
    followRecipe(folder);
    await assertProtected([`${folder}/app`]);
  },
);

test(
  "under Bun, signal-exit's and a launcher's listeners bring no warning, and the program's own do",
  { skip: !onLinux && 'it uses Bun for Linux x64' },
  async () => {
    const runtime = `${fetchPackage(...BUN)}/bin/bun`;
    const setups = [
      `require(${JSON.stringify(require.resolve('signal-exit'))}).onExit(() => {})`,
      `require(${JSON.stringify(`${cwd}/node_modules/ttysig`)}).spawnForeground('true')`,
      `process.on('SIGTERM', () => {})`,
    ];
    const warned = [];
    for (const setup of setups) {
      const guard = `require(${JSON.stringify(`${cwd}/node_modules/ttysig`)}).configure(0, {})`;
      const job = await start([runtime, '-e', `${setup}; ${guard}; setTimeout(() => {}, 1)`]);
      assert.equal((await job.waitForEnd()).code, 0);
      warned.push(job.output.includes('ERR_TTYSIG_UNSUPPORTED'));
      await job.close();
    }
    assert.deepEqual(warned, [false, false, true]);
  },
);

test('a bundle takes no addon of another release', async () => {
  esbuild('cjs', 'app.mjs', 'out/other.cjs');
  const { version } = require('../../package.json');
  const text = readFileSync(`${cwd}/out/other.cjs`, 'utf8');
  writeFileSync(`${cwd}/out/other.cjs`, text.replaceAll(`"${version}"`, '"9.9.9"'));
  await assertRefused(
    [process.execPath, `${cwd}/out/other.cjs`],
    /is from version 0\.\d+\.\d+, so it is not that of ttysig 9\.9\.9\.\s+Copy/,
  );
});

test('the test kit can be bundled, and so can a worker, which does not run the program again', () => {
  writeFileSync(
    `${cwd}/kit.mjs`,
    `import { isMainThread, Worker } from 'node:worker_threads';
    import { Termios } from 'ttysig';
    import 'ttysig/jest';
    import { spawnJob } from 'ttysig/testing';
    const job = await spawnJob('echo', ['hello']);
    const { lines } = await job.waitForScreen('hello');
    console.log(lines[0], job.termios() instanceof Termios);
    await job.close();
    if (isMainThread) new Worker(new URL(import.meta.url));`,
  );
  const folder = `${work}/kit`;
  esbuild('esm', 'kit.mjs', `${folder}/index.mjs`);
  writeFileSync(`${folder}/index.js`, 'console.log("again")');
  followRecipe(folder);
  assert.equal(node(folder, 'index.mjs'), 'hello true\nhello true');
});

describe('under restrictions', () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const limited = (...flags) => [
    process.execPath,
    '--no-warnings',
    permission,
    `--allow-fs-read=${cwd}`,
    ...flags,
    `${cwd}/app.mjs`,
  ];

  test('a prebuild loads with reads limited to the project', () =>
    assertProtected(limited('--allow-addons')));

  /** Starts some code under the permission model, with addons allowed. */
  function startLimited(code, ...flags) {
    writeFileSync(`${cwd}/limited.mjs`, code);
    return start(limited('--allow-addons', ...flags).with(-1, `${cwd}/limited.mjs`));
  }

  test('onResume is called with no leave to use sockets', async () => {
    const job = await startLimited(`import { protect } from 'ttysig';
      protect({ onResume: () => console.log('resumed') });
      process.stdin.resume();
      console.log('ready');`);
    try {
      await job.waitForText('ready');
      await job.press('^Z');
      await job.waitForStop();
      await job.fg();
      await job.waitForText('resumed');
    } finally {
      await job.close();
    }
  });

  test('readSecret names the flags that it lacks, and works with them', async () => {
    const code = `import { readSecret } from 'ttysig';
      console.log(await readSecret('Word? ').catch((error) => error.message));`;
    const refused = await startLimited(code);
    await refused.waitForEnd().finally(() => refused.close());
    const flags = refused.output.match(/--allow-\S+/g) ?? [];
    assert.equal(flags.length, 2, refused.output);
    const job = await startLimited(code, ...flags);
    try {
      await job.waitForText('Word?');
      await job.write('sesame\r');
      await job.waitForText('sesame');
    } finally {
      await job.close();
    }
  });

  test(
    'a job that is refused its socket leaves no process',
    { skip: !process.allowedNodeEnvironmentFlags.has('--allow-net') && 'this Node allows sockets' },
    async () => {
      const job = await startLimited(`import { spawnJob } from 'ttysig/testing';
        const error = await spawnJob('/bin/cat').catch((error) => error);
        process.once('beforeExit', () => process.stdin.resume() && console.log(error.message));`);
      try {
        await job.waitForText('--allow-net');
        const parents = capture('ps', ['-A', '-o', 'ppid=']).split('\n').map(Number);
        assert.ok(!parents.includes(job.pid));
      } finally {
        await job.close();
      }
    },
  );

  test('without --allow-addons, the error asks for it', () =>
    assertRefused(limited(), /Start Node with --allow-addons/));

  test('--no-addons is named, from wherever it comes', async () => {
    const named = /started with --no-addons/;
    await assertRefused([process.execPath, '--no-addons', `${cwd}/app.mjs`], named);
    await assertRefused([process.execPath, `${cwd}/app.mjs`], named, {
      NODE_OPTIONS: '--no-addons',
    });
  });

  const UNSHARE = ['--mount', '--map-root-user'];
  const canMount =
    spawnSync('unshare', [...UNSHARE, 'mount', '-t', 'tmpfs', 'none', '/tmp']).status === 0;
  test(
    'a noexec mount is named, and its remedy works',
    { skip: !canMount && 'no mount namespace can be made here' },
    async () => {
      const folder = `${work}/no exec`;
      mkdirSync(folder);
      const after = (step) => [
        'unshare',
        ...UNSHARE,
        'sh',
        '-ec',
        `mount -t tmpfs -o noexec none "$1"; cp -R "$2/." "$1"; ${step}; exec "$3" "$1/app.mjs"`,
        'sh',
        folder,
        cwd,
        process.execPath,
      ];
      await assertRefused(after(':'), /\/no exec is mounted noexec/);
      await assertProtected(after('mount -o remount,exec "$1"'));
    },
  );

  test('with no binaries and scripts off, the advised command builds them', async () => {
    const denied = withApp('denied', ['--ignore-scripts', pack('plain')]);
    writeFileSync(`${denied}/.npmrc`, 'ignore-scripts=true\n');
    const app = [process.execPath, `${denied}/app.mjs`];
    const output = await assertRefused(app, /has no binaries for this system/);
    const [, command, folder] = /run `(.*?)` in (\S+)/.exec(output);
    capture('sh', ['-c', command], { cwd: folder, env: quickBuild });
    await assertProtected(app);
  });
});
