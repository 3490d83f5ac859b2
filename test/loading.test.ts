// What is loaded, and when.
import { expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { addon, VERSION } from '../lib/base';
import { version } from '../package.json';
import { detached, node, root, start } from './helpers';

test('the package, the code and the addon have one version', () => {
  expect([VERSION, addon().version()]).toEqual([version, version]);
});

test('the addon has each call that its type names, and no other', () => {
  const source = readFileSync(`${root}/lib/base/addon-types.ts`, 'utf8');
  const declared = [...source.matchAll(/^ {2}(\w+)\(/gm)].map(([, name]) => name);
  expect(Object.keys(addon()).sort()).toEqual(declared.sort());
});

/** The files of dist/ that a program has loaded when `code` has run. */
async function filesAfter(code) {
  const list = `Object.keys(require.cache).map((path) => path.split('/dist/')[1])`;
  const program = `(async () => { ${code}; console.log('loaded ' + ${list} + ' .'); process.exit(); })()`;
  await using job = await start(process.execPath, ['-e', program]);
  return (await job.waitForText(/loaded (\S*) \./))[1].split(',');
}

const bundlesIn = (files) => files.flatMap((file) => /^bundles\/(\w+)/.exec(file)?.[1] ?? []);

test('a program that calls only tcgetattr loads under 45 kB', async () => {
  const files = await filesAfter(`require('ttysig').tcgetattr(0).flag('echo')`);
  expect(files).toEqual(['index.js', 'bundles/core.js']);
  const size = files.reduce((sum, file) => sum + statSync(`${root}/dist/${file}`).size, 0);
  expect(size).toBeLessThan(45_000);
});

test.each([
  [`require('ttysig').configure(0, {})`, 'core guard'],
  [`require('ttysig').spawnForeground('true')`, 'core guard launch'],
  [`require('ttysig').signalKeys(0)`, 'core guard input tokenizer'],
  [
    `require('ttysig/register'); process.stdin.setRawMode(true); process.stdout.write('\\x1b[?25l')`,
    'core guard protect tokenizer',
  ],
  [
    `await (await require('ttysig/testing').spawnJob('true')).close()`,
    'core emulator testing tokenizer',
  ],
])('%s loads %s', async (code, expected) => {
  expect(
    bundlesIn(await filesAfter(code))
      .sort()
      .join(' '),
  ).toBe(expected);
});

test.each([
  ['ttysig/testing', []],
  ['ttysig/jest', []],
  [
    'ttysig',
    [
      'ReadStream._destroy',
      'ReadStream._read',
      'ReadStream.prependListener',
      'ReadStream.setRawMode',
      'ReadStream.Symbol(ttysig.unwatch)',
      'process.Symbol(ttysig.launcher)',
      'process.Symbol(ttysig.leader)',
    ],
  ],
])('importing %s changes %j in Node', (name, expected) => {
  // Node wraps process.chdir itself when node:worker_threads is loaded.
  const code = `require('node:worker_threads'); const { ReadStream, WriteStream } = require('node:tty');
    const owners = { ReadStream: ReadStream.prototype, WriteStream: WriteStream.prototype, process, globalThis, Symbol,
      Script: require('node:vm').Script.prototype, ChildProcess: require('node:child_process').ChildProcess.prototype };
    const look = () => new Map(Object.entries(owners).flatMap(([owner, object]) => Reflect.ownKeys(object).map((key) =>
      [owner + '.' + String(key), Object.getOwnPropertyDescriptor(object, key).value])));
    // The first look makes Node 26 load its lazy globals, which adds more.
    const before = (look(), look());
    require('${name}');
    console.log(JSON.stringify([...look()].filter(([key, value]) => !Object.is(before.get(key), value)).map(([key]) => key)));`;
  const { stdout } = spawnSync(process.execPath, ['-e', code], { cwd: root, encoding: 'utf8' });
  expect(JSON.parse(stdout).sort()).toEqual(expected.sort());
});

test("a feature that is loaded after require.cache was emptied still hears of Node's raw mode", async () => {
  await using job = await node(`for (const path in require.cache) delete require.cache[path];
    protect(); process.stdin.setRawMode(true); write('\\x1b[?25lready'); stay();`);
  await job.waitForOutput('ready');
  expect(await job.press('^\\')).toEqual(['SIGQUIT']);
});

test("a stack trace names ttysig's functions", () => {
  const { stderr } = detached(`openpty({ settings: { echo: 1 } })`);
  expect(stderr).toMatch(/at applySettings .*\n.*at \w*Termios\.with .*\n.*at openpty /);
  expect(Math.max(...stderr.split('\n').map(({ length }) => length))).toBeLessThan(300);
});

test('no module imports itself by way of others', async () => {
  const entryPoints = readdirSync(`${root}/lib`, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => `lib/${path}`);
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: 'unwritten',
    platform: 'node',
    packages: 'external',
    bundle: true,
    write: false,
    metafile: true,
  });
  const left = new Map(Object.entries(metafile.inputs));
  expect(left.size).toBeGreaterThan(100);
  for (let before = 0; before !== left.size;) {
    before = left.size;
    for (const [path, { imports }] of left)
      if (!imports.some((other) => left.has(other.path))) left.delete(path);
  }
  expect([...left.keys()]).toEqual([]);
});

test('the exports keep their names, and strict mode', () => {
  const { stdout } = detached(`
    const calls = Object.entries(require('ttysig')).filter(([, value]) => typeof value === 'function');
    console.log(calls.length > 20, calls.filter(([name, call]) => call.name !== name || Object.hasOwn(call, 'caller')));`);
  expect(stdout).toBe('true []\n');
});

test('a Node without process.getBuiltinModule will do', () => {
  const { stdout } = detached(`
    for (const path in require.cache) delete require.cache[path];
    delete process.getBuiltinModule;
    const { openpty, tcgetattr } = require('ttysig');
    console.log(tcgetattr(openpty().slave).char('intr'));`);
  expect(stdout).toBe('^C\n');
});

test('there, a program that is bundled as an ES module starts, and goes unprotected', async () => {
  const contents = `import { isSupported, protect } from 'ttysig'; console.log(isSupported, protect().active);`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    banner: { js: 'delete process.getBuiltinModule;' },
    platform: 'node',
    format: 'esm',
    bundle: true,
    write: false,
  });
  const input = outputFiles[0].text;
  const run = spawnSync(process.execPath, ['--input-type=module'], { input, encoding: 'utf8' });
  expect([run.stderr.slice(-500), run.stdout]).toEqual(['', 'false false\n']);
});
