// Runs `ttysig check` on real programs.
//   run.mjs [name…]     only the programs whose names contain one of these words
//   --details           prints each finding, and its advice
//   --confirm           repeats each finding by hand in tmux under dash, and prints what that shows
//   --runs N --busy     fails unless N runs agree, with every core kept busy
//   --jobs N            checks N programs at a time
//   --write             puts the table into docs/check.md
import { execFile, spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import { localBin, root, run } from '../tools.mjs';
import { prepare } from './programs.mjs';
import { byHand } from './tmux.mjs';

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    details: { type: 'boolean' },
    confirm: { type: 'boolean' },
    runs: { type: 'string', default: '1' },
    jobs: { type: 'string', default: '1' },
    busy: { type: 'boolean' },
    write: { type: 'boolean' },
  },
});
if (options.write && names.length > 0) throw new Error('--write needs the whole corpus.');

/** How often a check that can go either way is done by hand. */
const RACE_RUNS = 20;

const scratch = mkdtempSync(`${tmpdir()}/ttysig-corpus-`);
const base = { ...process.env, CI: undefined, HOME: scratch, npm_config_update_notifier: 'false' };
const registered = { ...base, NODE_OPTIONS: `--require "${root}/dist/register.js"` };

const check = ({ argv, steps, cwd }, env) =>
  new Promise((resolve, reject) => {
    const args = [`${root}/dist/cli/main.js`, 'check', '--json', '--timeout', '90', ...steps];
    execFile(process.execPath, [...args, '--', ...argv], { cwd, env }, (error, stdout) =>
      stdout ? resolve(JSON.parse(stdout).checks) : reject(error),
    );
  });

/** Resolves with a cell of the table for each check. */
async function column(program, env, title) {
  const results = new Map();
  for (let count = 0; count < Number(options.runs); count++) {
    for (const one of await check(program, env))
      results.set(one.id, [...(results.get(one.id) ?? []), one]);
  }
  const [lines, cells] = [[], {}];
  for (const [id, all] of results) {
    const byVerdict = new Map(all.map((one) => [one.verdict, one]));
    const counts = [...byVerdict.keys()].map(
      (verdict) => `${all.filter((one) => one.verdict === verdict).length} ${verdict}`,
    );
    cells[id] = [...byVerdict.keys()].sort().join(' or ');
    const varies = byVerdict.size > 1;
    if (byVerdict.has('skip') || (varies && !program.races?.includes(id))) process.exitCode = 1;
    if (varies) lines.push(`  ${id} varies: ${counts.join(', ')}`);
    for (const { verdict, detail, advice } of byVerdict.values()) {
      if (verdict === 'pass' || !(options.details || options.confirm || varies)) continue;
      lines.push(
        `  ${verdict} ${id}: ${detail}`,
        ...(options.details ? [`    To mend: ${advice}`] : []),
      );
    }
    const races = varies || program.races?.includes(id);
    if (!options.confirm || (cells[id] === 'pass' && !races)) continue;
    const told = [];
    for (let count = races ? RACE_RUNS : 1; count > 0; count--)
      told.push(await byHand(program, id, env, scratch));
    const stories = told.map((story) => (races ? story.at(-1) : story.join(' | ')));
    for (const story of new Set(stories))
      lines.push(`    By hand, ${stories.filter((one) => one === story).length}×: ${story}`);
  }
  console.log([`${title}: ${Object.values(cells).join(', ')}`, ...lines].join('\n'));
  return cells;
}

async function row(program) {
  const plain = await column(program, base, program.name);
  const mended =
    program.isNode && (await column(program, registered, `${program.name}, registered`));
  const cell = (id) =>
    mended && mended[id] !== plain[id] ? `${plain[id]} → ${mended[id]}` : plain[id];
  return { program, cells: Object.fromEntries(Object.keys(plain).map((id) => [id, cell(id)])) };
}

function table(title, rows) {
  const ids = Object.keys(rows[0].cells);
  return [
    [title, ...ids.map((id) => `\`${id}\``)],
    Array(ids.length + 1).fill('-'),
    ...rows.map(({ program, cells }) => [program.name, ...Object.values(cells)]),
  ]
    .map((cells) => `| ${cells.join(' | ').replaceAll('fail', '**fail**')} |`)
    .join('\n');
}

const spinners = Array.from({ length: options.busy ? availableParallelism() : 0 }, () =>
  spawn('sh', ['-c', 'while kill -0 $PPID; do :; done 2>/dev/null'], { stdio: 'ignore' }),
);
try {
  const wanted = ({ name }) => names.length === 0 || names.some((word) => name.includes(word));
  const programs = prepare(scratch).filter(wanted);
  if (programs.length === 0) throw new Error(`No program is named ${names.join(' or ')}.`);
  const [rows, queue] = [[], programs.entries()];
  await Promise.all(
    Array.from({ length: Number(options.jobs) }, async () => {
      for (const [index, program] of queue) rows[index] = await row(program);
    }),
  );
  if (options.write) {
    const path = `${root}/docs/check.md`;
    const tables = [
      table(
        'Program',
        rows.filter(({ program }) => !program.isNode),
      ),
      table(
        'Node program',
        rows.filter(({ program }) => program.isNode),
      ),
    ].join('\n\n');
    const text = readFileSync(path, 'utf8');
    writeFileSync(
      path,
      text.replace(/(<!-- corpus -->)[^]*(<!-- end -->)/, `$1\n\n${tables}\n\n$2`),
    );
    run(localBin('prettier'), ['--write', path]);
  }
} finally {
  for (const spinner of spinners) spinner.kill();
  rmSync(scratch, { recursive: true, force: true });
}
