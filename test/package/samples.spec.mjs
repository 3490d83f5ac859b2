// The docs' samples, as they are pasted into a project that has installed the package.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { before, describe, test } from 'node:test';
import { root } from '../../scripts/tools.mjs';
import { assertWorks, project, quickBuild, release } from './tools.mjs';

const { spawnJob } = createRequire(import.meta.url)('../../dist/testing');
const { devDependencies } = JSON.parse(readFileSync(`${root}/package.json`, 'utf8'));
const TOOLS = ['jest', 'ts-jest', 'typescript', 'esbuild', '@types/node'].map(
  (name) => `${name}@${devDependencies[name]}`,
);
const DOCS = readdirSync(`${root}/docs`)
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

const samples = (language, pages) =>
  pages.flatMap((page) =>
    [
      ...readFileSync(`${root}/${page}`, 'utf8').matchAll(
        new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'),
      ),
    ].map(([, code]) => code),
  );

/** Runs a command at a terminal. If it prints one of the texts in `keys`, that key is pressed. */
async function atTerminal(cwd, command, args, keys = {}) {
  const env = { ...process.env, CXX: quickBuild.CXX };
  const job = await spawnJob(command, args, {
    cwd,
    env,
    columns: 100,
    rows: 60,
    timeout: 120_000,
  });
  try {
    for (const [text, key] of Object.entries(keys)) {
      await job.waitForText(text);
      await job.press(key);
    }
    return { ...(await job.waitForEnd()), text: (await job.screen()).lines.join('\n') };
  } finally {
    await job.close();
  }
}

describe('in a project that has installed the tarball', () => {
  let cwd;
  before(() => {
    cwd = project('samples', 'npm', ['install', release, ...TOOLS]);
    cpSync(`${root}/test/fixtures/project`, cwd, { recursive: true });
    writeFileSync(`${cwd}/package.json`, '{ "scripts": { "start": "node server.js" } }');
  });

  test('it runs the probe, and a job', () => assertWorks(cwd));

  test("it runs the README's programs", async () => {
    assert.equal(samples('js', ['README.md']).length, 4);
    for (const code of samples('js', ['README.md'])) {
      writeFileSync(`${cwd}/sample.mjs`, code);
      const keys = code.includes('Press Ctrl-X') ? { Press: '^X' } : {};
      const {
        code: status,
        signal,
        text,
      } = await atTerminal(cwd, process.execPath, ['sample.mjs'], keys);
      assert.deepEqual([status, signal], keys.Press ? [null, 'SIGINT'] : [0, null], text);
    }
  });

  test("it runs the README's test under ts-jest, with the target ESNext", () => {
    writeFileSync(`${cwd}/readme.test.ts`, samples('ts', ['README.md'])[0]);
    writeFileSync(
      `${cwd}/tsconfig.json`,
      '{ "compilerOptions": { "target": "ESNext", "strict": true } }',
    );
    const args = [
      'node_modules/jest/bin/jest.js',
      '--preset',
      'ts-jest',
      '--testTimeout',
      '60000',
      'readme',
    ];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    assert.equal(status, 0, stderr);
  });

  test('ttysig check prints what its page shows', async () => {
    const [, line, shown] = /^\$ (.*)\n([^]*)/.exec(samples('text', ['docs/check.md'])[0]);
    const { text } = await atTerminal(cwd, 'sh', ['-c', line]);
    assert.equal(text.trim(), shown.trim());
  });

  // installers.spec.mjs runs the README's own commands.
  for (const line of samples('sh', DOCS).join('').trim().split('\n')) {
    test(`it runs ${line}`, async () => {
      const server = /^NODE_OPTIONS.*npm start$/.test(line);
      const keys = server
        ? { Listening: '^C' }
        : /^node .*app\.js$/.test(line)
          ? { 'Name?': '^D' }
          : {};
      const { code, signal, text } = await atTerminal(cwd, 'sh', ['-c', line], keys);
      assert.deepEqual([code, signal], server ? [null, 'SIGINT'] : [0, null], text);
    });
  }
});
