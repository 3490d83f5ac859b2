// What is loaded, and when.
import { expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { addon, VERSION } from '../../lib/base';
import { version } from '../../package.json';
import { detached, node, root } from '../helpers';

test('the package, the code and the addon have one version', () => {
  expect([VERSION, addon().version()]).toEqual([version, version]);
});

test('a program loads one file, and the test kit shares its modules', async () => {
  await using job = await node(`
    protect(); write('\\x1b[?25l'); process.stdin.setRawMode(true).setRawMode(false); tcgetattr(0).flag('echo');
    say(Object.keys(require.cache).map((path) => path.split('/dist/')[1]));
    say(require('./dist/termios').tcgetattr === tcgetattr);`);
  await job.waitForText('index.js\ntrue\n');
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
