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
import {
  canTrace,
  describeSlow,
  fixture,
  full,
  installed,
  loads,
  root,
  start,
  testIf,
} from './helpers';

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

/** A recipe's first line is the command that runs it, which ends with its file. */
const RECIPE = /^\/\/ ((?:node|npx) .* (\S+\.test\.mjs))\n/;

/** `test.each`, but it skips a sample that starts a program which is not installed. */
const eachSample = (all) => (title, body) => {
  for (const sample of all) {
    const [, command = 'sh'] = /spawn(?:Foreground|Job)\('([\w-]+)'/.exec(sample[2]) ?? [];
    const name = title.replace('%s', sample[0]).replace('%i', sample[1]);
    testIf(installed(command), `${command} is not installed`)(name, () => body(...sample));
  }
};

// Only Linux can trace.
const runnable = samples('js').filter(
  ([, , code]) => !RECIPE.test(code) && (canTrace || !code.includes('trace: true')),
);

eachSample(runnable)(
  '%s, sample %i, runs and leaves the terminal as it was',
  async (_, index, code) => {
    await using job = await start(process.execPath, [save(`${index}.mjs`, code)], {
      cwd: folder,
      env: { EDITOR: 'touch', GITHUB_ACTIONS: 'true' },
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

describeSlow('the recipe for', () => {
  /** Runs a recipe by its own command, with some of its text replaced. */
  async function follow(tool, ...changes) {
    const [, , recipe] = samples('js').find(([, , code]) =>
      RECIPE.exec(code)?.[1].startsWith(tool),
    );
    const [, command, file] = RECIPE.exec(recipe);
    const cwd = mkdtempSync(join(folder, 'recipe-'));
    const code = changes.reduce((text, [old, other]) => {
      expect(text).toContain(old);
      return text.replace(old, other);
    }, recipe);
    writeFileSync(join(cwd, file), code);
    writeFileSync(join(cwd, 'cli.js'), "console.log('Name?');\nprocess.stdin.resume();\n");
    const PATH = [
      join(root, 'node_modules/.bin'),
      dirname(process.execPath),
      process.env.PATH,
    ].join(':');
    const options = { cwd, env: { PATH, NO_COLOR: '1' }, capture: ['stdout'], input: '' };
    await using job = await start('sh', ['-c', command.replace(/^npx /, '')], options);
    return [(await job.waitForEnd()).code, job.stdout];
  }

  for (const tool of ['node --test', 'npx mocha']) {
    test.concurrent(`${tool} passes`, async () => {
      expect(await follow(tool)).toEqual([0, expect.stringMatching(/pass 1|1 passing/)]);
    });

    test.concurrent(
      `${tool} shows a failed wait's report, and ends though the job is listened to`,
      async () => {
        expect(await follow(tool, ["await job.press('^C');", "job.on('data', () => {});"])).toEqual(
          [1, expect.stringContaining('Timed out after 4000 ms waiting for `cat` to exit')],
        );
      },
    );
  }

  test.concurrent.each([
    ['after ^C', 100, []],
    ['after SIGTERM', 100, [["await job.press('^C');", "job.kill('SIGTERM');"]]],
    ['without its preload', 0, [["'--import', preload, ", '']]],
  ])('coverage, %s, has %i % of the program', async (_, percent, changes) => {
    const patient = ["'cli.js'])", "'cli.js'], { timeout: 30_000 })"];
    expect(await follow('npx c8', ...changes, patient)).toEqual([
      0,
      expect.stringMatching(new RegExp(`All files *\\| +${percent} `)),
    ]);
  });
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

eachSample(samples('js').filter(([page]) => ['README.md', 'docs/shipping.md'].includes(page)))(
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
