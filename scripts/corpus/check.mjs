// Runs `ttysig check` on real programs.
import { execFile } from 'node:child_process';
import { root } from '../tools.mjs';
import { confirm } from './confirm.mjs';
import { UsageError } from './options.mjs';
import { prepare } from './programs.mjs';
import { mapInParallel, writeTables } from './shared.mjs';

/** How often a check that can go either way is repeated in tmux. */
const RACE_RUNS = 20;

const check = ({ argv, steps, cwd }, variables) =>
  new Promise((resolve, reject) => {
    const env = { ...process.env, CI: undefined, ...variables };
    const args = [`${root}/dist/cli/main.js`, 'check', '--json', '--timeout', '90', ...steps];
    execFile(process.execPath, [...args, '--', ...argv], { cwd, env }, (error, stdout) =>
      stdout ? resolve(JSON.parse(stdout).checks) : reject(error),
    );
  });

/** Resolves with a cell of the table for each check. */
async function column(program, env, title, options) {
  const results = new Map();
  for (let count = 0; count < options.runs; count++) {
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
    const outcomes = [];
    for (let count = races ? RACE_RUNS : 1; count > 0; count--) {
      const notes = await confirm(program, id, env, options.scratch);
      outcomes.push(races ? notes.at(-1) : notes.join(' | '));
    }
    for (const outcome of new Set(outcomes))
      lines.push(`    In tmux, ${outcomes.filter((one) => one === outcome).length}×: ${outcome}`);
  }
  console.log([`${title}: ${Object.values(cells).join(', ')}`, ...lines].join('\n'));
  return cells;
}

async function row(program, options) {
  const { scratch, register } = options;
  const base = { HOME: scratch, npm_config_update_notifier: 'false' };
  const registered = { ...base, NODE_OPTIONS: `--require "${register}"` };
  const plain = await column(program, base, program.name, options);
  const preloaded =
    program.isNode && (await column(program, registered, `${program.name}, registered`, options));
  const cell = (id) =>
    preloaded && preloaded[id] !== plain[id] ? `${plain[id]} → ${preloaded[id]}` : plain[id];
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

/**
 * @param {import('./options.mjs').Options & { scratch: string }} options
 * @returns {Promise<void>}
 */
export async function runCheck(options) {
  const { names, scratch, jobs, write } = options;
  const all = prepare(scratch);
  const unknown = names.find((word) => !all.some(({ name }) => name.includes(word)));
  if (unknown) throw new UsageError(`No program of the check part has "${unknown}" in its name.`);
  const wanted = ({ name }) => names.length === 0 || names.some((word) => name.includes(word));
  const rows = await mapInParallel(all.filter(wanted), jobs, (program) => row(program, options));
  if (!write) return;
  const [others, inNode] = [false, true].map((isNode) =>
    rows.filter(({ program }) => Boolean(program.isNode) === isNode),
  );
  writeTables('docs/corpus.md', [table('Program', others), table('Node program', inNode)], 'check');
}
