// The docs against the product: every sample runs or compiles, and every list is whole.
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
import { canTrace, root, start } from './helpers';

const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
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
    await using job = await start(process.execPath, [save(`${index}.mjs`, code)]);
    const asks = /'(Press|Password)/.exec(code)?.[1];
    if (asks) {
      await job.waitForOutput(asks);
      await job.press('intr');
    }
    await expect(job).toExitWith(asks ? { signal: 'SIGINT' } : { code: 0 });
    await expect(job).toHaveRestoredTerminal();
  },
);

test.each(samples('ts'))('%s, sample %i, compiles for Jest and for Vitest', (_, index, code) => {
  // Apart, so that neither runner's types can stand in for the other's.
  for (const runner of ['@jest/globals', 'vitest']) {
    const file = save(`${index}.mts`, code.replace("'@jest/globals'", `'${runner}'`));
    const flags = [
      '--ignoreConfig',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'node16',
      '--target',
      'esnext',
    ];
    const { status, stdout } = spawnSync(
      process.execPath,
      [require.resolve('typescript/bin/tsc'), ...flags, file],
      { cwd: root, encoding: 'utf8' },
    );
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  }
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const targets = [...read(page).matchAll(/\]\(([^)#:]+)[#)]/g)].map(([, path]) =>
    join(root, dirname(page), path),
  );
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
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
