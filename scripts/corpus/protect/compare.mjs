// Runs real programs with and without protect(), and fails if one is worse off with it.
import { mkdtempSync } from 'node:fs';
import { needCommands } from '../../tools.mjs';
import { choose, UsageError } from '../options.mjs';
import { mapInParallel, verdictTable, writeTables } from '../shared.mjs';
import { at } from './flaws.mjs';
import { install } from './folder.mjs';
import { judge } from './judge.mjs';
import { runScenario, SCENARIOS } from './scenario.mjs';
import { PROGRAMS } from './programs.mjs';
import { describe, verdict } from './report.mjs';

/** A run without ttysig that goes wrong by itself can be no measure. */
function assertBaseline(holds, problem, run) {
  if (!holds) throw new Error(`${problem} without ttysig:\n${run.at(-1).screen.rows.join('\n')}`);
}

async function row(program, scenarios, options) {
  // One path for all runs, because some programs print it.
  const folder = mkdtempSync(`${options.scratch}/`);
  const { register, rounds } = options;
  const undisturbedRuns = new Map();
  async function undisturbedRun(columns) {
    if (!undisturbedRuns.has(columns)) {
      const run = await runScenario(program, { title: 'nothing', columns }, { folder });
      const works = at(run, 'used')?.answered && run.at(-1).state === 'ended';
      assertBaseline(works, `${program.name} does not follow its steps`, run);
      undisturbedRuns.set(columns, run);
    }
    return undisturbedRuns.get(columns);
  }

  const [cells, lines] = [[], []];
  for (const name of scenarios) {
    const [scenario, results] = [SCENARIOS[name], []];
    const undisturbed = await undisturbedRun(scenario.columns);
    while (results.length < options.runs) {
      const isUndisturbed = !scenario.signal && results.length === 0;
      const plain = isUndisturbed
        ? undisturbed
        : await runScenario(program, scenario, { folder, rounds });
      assertBaseline(at(plain, 'before').answered, `${program.name} does not start`, plain);
      const preloaded = await runScenario(program, scenario, { folder, rounds, register });
      const trial = { program, scenario, plain, preloaded, undisturbed };
      results.push({ trial, findings: judge(trial) });
    }
    cells.push(verdict(results));
    lines.push(...describe(name, results, options));
  }
  const summary = scenarios.map((name, index) => `${name} ${cells[index]}`).join(', ');
  console.log([`${program.name}: ${summary}`, ...lines].join('\n'));
  return cells;
}

function table(programs, versions, scenarios, rows) {
  return verdictTable(
    ['Program', 'Built on', ...scenarios.map((name) => `\`${name}\``)],
    programs.map(({ name }, index) => [`\`${name}\``, versions[index], ...rows[index]]),
  );
}

/**
 * @param {import('../options.mjs').Options & { scratch: string }} options
 * @returns {Promise<void>}
 */
export async function runProtect(options) {
  const names = choose(
    'program',
    options.names,
    PROGRAMS.map(({ name }) => name),
  );
  const scenarios = choose('scenario', options.scenarios, Object.keys(SCENARIOS));
  if (process.platform !== 'linux') throw new UsageError('The protect part needs Linux.');
  const programs = PROGRAMS.filter(({ name }) => names.includes(name));
  const commands = ['tmux', 'dash', ...programs.flatMap((program) => program.commands ?? [])];
  needCommands({ ps: 'procps', ...Object.fromEntries(commands.map((one) => [one, one])) });
  const versions = programs.map(install);

  const rows = await mapInParallel(programs, options.jobs, (one) => row(one, scenarios, options));

  const count = (kind) => rows.flat().filter((cell) => cell === kind).length;
  console.log(
    ['same', 'mend', 'named', 'fault'].map((kind) => `${count(kind)} ${kind}`).join(', '),
  );
  if (count('fault') > 0) process.exitCode = 1;
  if (options.write) writeTables('docs/corpus.md', [table(programs, versions, scenarios, rows)]);
}
