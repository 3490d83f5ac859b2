// The docs against the product: every sample runs, and every list is whole. The shell commands need an
// installed package, so test/package/samples.spec.mjs runs those.
import { afterAll, describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { RULES } from '../lib/cli/probe/rules';
import { canTrace, describeSlow, fixture, full, loads, root, start, testIf } from './helpers';

const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  'CHANGELOG.md',
  'examples/README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const samples = (language) =>
  pages.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(
      ([, code], index) => [page, index, code],
    ),
  );

// Inside the package, where 'ttysig' resolves to it.
mkdirSync(join(root, '.cache'), { recursive: true });
const folder = mkdtempSync(join(root, '.cache/samples-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, code) {
  writeFileSync(join(folder, name), code);
  return join(folder, name);
}

// Only Linux can trace.
const runnable = samples('js').filter(([, , code]) => canTrace || !code.includes('trace: true'));

test.each(runnable)(
  '%s, sample %i, runs and leaves the terminal as it was',
  async (_, index, code) => {
    await using job = await start(process.execPath, [save(`${index}.mjs`, code)], {
      cwd: folder,
      env: { EDITOR: 'touch' },
      extendEnv: true,
    });
    const answered = code.includes("message: 'Name?'");
    if (answered) {
      await job.waitForText('Name?');
      await job.press('A', 'enter');
    }
    const asks = /'(Press|Password)/.exec(code)?.[1];
    if (asks) {
      await job.waitForOutput(asks);
      await job.press('intr');
    }
    await expect(job).toExitWith(asks ? { signal: 'SIGINT' } : { code: 0 });
    await expect(job).toHaveRestoredTerminal();
  },
);

test("the recipe for reading a pty's master loses nothing", () => {
  const [, , code] = samples('js').find(([, , text]) => text.includes('openpty()'));
  const rounds = full ? 40 : 8;
  const again = `for (let round = 0; round < ${rounds}; round++) await import('./pty.mjs?' + round);`;
  save('pty.mjs', code);
  const { stdout } = spawnSync(process.execPath, [save('again.mjs', again)], { encoding: 'utf8' });
  expect(stdout).toBe('150000\n'.repeat(rounds));
});

// Apart, so that neither runner's types can stand in for the other's.
for (const runner of ['@jest/globals', 'vitest'])
  describeSlow(`the samples in TypeScript, for ${runner},`, () => {
    const name = runner.replace(/\W/g, '');
    const files = (extension) =>
      samples('ts').map(([, , code], index) =>
        save(`${name}-${index}.test.${extension}`, code.replace("'@jest/globals'", `'${runner}'`)),
      );
    const run = (...args) => {
      const env = { ...process.env, NO_COLOR: '1' };
      const { status, stdout, stderr } = spawnSync(process.execPath, args, {
        cwd: root,
        encoding: 'utf8',
        env,
      });
      return { status, output: stdout + stderr };
    };

    test('compile', () => {
      const flags =
        '--ignoreConfig --noEmit --strict --skipLibCheck --module node16 --target esnext';
      const tsc = require.resolve('typescript/bin/tsc');
      expect(run(tsc, ...flags.split(' '), ...files('mts'))).toEqual({ status: 0, output: '' });
    });

    testIf(runner !== 'vitest' || loads('rollup'), 'Rollup has no binary for this system')(
      'pass',
      () => {
        const tsconfig = { target: 'esnext', module: 'commonjs', isolatedModules: true };
        const config = {
          rootDir: folder,
          testMatch: files('ts'),
          transform: { ts$: [require.resolve('ts-jest'), { tsconfig }] },
        };
        const args =
          runner === 'vitest'
            ? [
                'node_modules/vitest/vitest.mjs',
                'run',
                '--root',
                folder,
                '-c',
                fixture('runners/vitest.config.mjs'),
                '--exclude',
                '*.mts',
                name + '-',
              ]
            : ['node_modules/jest/bin/jest.js', '-i', '-c', JSON.stringify(config)];
        expect(run(...args, '--testTimeout', '60000')).toEqual({
          status: 0,
          output: expect.stringMatching(new RegExp(`Tests:? +${samples('ts').length} passed`)),
        });
      },
    );
  });

const anchorsOf = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\(([^)#:]*)(?:#([^)]+))?\)/g)].filter(
    ([, path, anchor]) => {
      const target = path ? join(root, dirname(page), path) : join(root, page);
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the rules page has every rule', () => {
  const page = read('docs/rules.md').replace(/ +/g, ' ');
  expect(RULES.filter(({ id, text }) => !page.includes(`| \`${id}\` | ${text} |`))).toEqual([]);
});

describe('every export', () => {
  const entries = ['index', 'testing/index', 'jest/index'].map((name) =>
    join(root, `dist/${name}.d.ts`),
  );
  const program = ts.createProgram(entries, { noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const symbols = entries
    .flatMap((entry) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
    )
    .map((symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    );

  test('has a doc comment', () => {
    expect(symbols.length).toBeGreaterThan(50);
    expect(
      symbols
        .filter((symbol) => symbol.getDocumentationComment(checker).length === 0)
        .map(({ name }) => name),
    ).toEqual([]);
  });

  test('that is a value stands in the reference', () => {
    const values = symbols
      .filter(({ flags }) => flags & ts.SymbolFlags.Value)
      .map(({ name }) => name);
    expect(values.filter((name) => !new RegExp(`\`${name}\\b`).test(read('docs/api.md')))).toEqual(
      [],
    );
  });
});

test.each(samples('js').filter(([page]) => ['README.md', 'docs/shipping.md'].includes(page)))(
  '%s, sample %i, runs with stdin piped, and with no terminal',
  async (_, index, code) => {
    const file = save(`piped-${index}.mjs`, code);
    await using job = await start('sh', ['-c', 'echo | "$@"', 'sh', process.execPath, file]);
    await expect(job).toExitWith({ code: 0 });
    const { status, stderr } = spawnSync(process.execPath, [file], {
      detached: true,
      encoding: 'utf8',
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  },
);
