// Starts programs in each way and in each shell, and fails if one is worse off with protect().
import { mkdtempSync } from 'node:fs';
import { needCommands } from '../../tools.mjs';
import { choose, UsageError } from '../options.mjs';
import { install } from '../protect/folder.mjs';
import { mapInParallel, verdictTable, writeTables } from '../shared.mjs';
import { SHELLS } from '../terminal.mjs';
import { PROGRAMS, STARTS } from './cases.mjs';
import { runSession } from './session.mjs';

const onlyIn = (outcome, other) =>
  outcome.flaws.filter(({ text }) => !other.flaws.some((flaw) => flaw.text === text));

/** A line for each kind of flaw, however many runs and rounds had it. */
function describe(label, flaws, { details, runs, rounds }) {
  return [...new Set(flaws.map(({ text }) => text))].flatMap((text) => {
    const group = flaws.filter((flaw) => flaw.text === text);
    return [
      `  ${label} ${text}${runs * rounds > 1 ? `, ${group.length} of ${runs * rounds}` : ''}`,
      ...(details ? group[0].rows.map((row) => `      | ${row}`) : []),
    ];
  });
}

async function judgeCell(cell, options) {
  const { register, rounds, runs, scratch } = options;
  const title = `${cell.program.name}: ${cell.start.name} in ${cell.shell}`;
  const folder = mkdtempSync(`${scratch}/`);
  const [faults, mends, shared] = [[], [], []];
  let [stops, stopsAnew] = [0, false];
  for (let run = 0; run < runs; run++) {
    const plain = await runSession(cell, { folder, rounds });
    if (!plain.started)
      throw new Error(`${title} does not start without ttysig:\n${plain.flaws[0].rows.join('\n')}`);
    const preloaded = await runSession(cell, { folder, rounds, register });
    const added = onlyIn(preloaded, plain);
    faults.push(...added);
    mends.push(...onlyIn(plain, preloaded));
    shared.push(...preloaded.flaws.filter((flaw) => !added.includes(flaw)));
    stops += preloaded.stops;
    stopsAnew ||= preloaded.stops > plain.stops;
  }
  const verdict = faults.length > 0 ? 'fault' : stopsAnew || mends.length > 0 ? 'mend' : 'same';
  const lines = [
    `${title} ${verdict} (${stops} ${stops === 1 ? 'stop' : 'stops'})`,
    ...describe('fault:', faults, options),
    ...describe('mend: without ttysig,', mends, options),
    ...describe('same: with and without ttysig,', shared, options),
  ];
  console.log(lines.join('\n'));
  return verdict;
}

function chooseNamed(kind, wanted, all) {
  const known = all.map(({ name }) => name);
  return choose(kind, wanted, known).map((name) => all[known.indexOf(name)]);
}

/**
 * @param {import('../options.mjs').Options & { scratch: string }} options
 * @returns {Promise<void>}
 */
export async function runStarts(options) {
  const programs = chooseNamed('program', options.names, PROGRAMS);
  const starts = chooseNamed('start', options.starts, STARTS);
  const shells = choose('shell', options.shells, Object.keys(SHELLS));
  if (process.platform !== 'linux') throw new UsageError('The starts part needs Linux.');
  needCommands({ ps: 'procps', tmux: 'tmux', ...Object.fromEntries(shells.map((sh) => [sh, sh])) });
  programs.forEach(install);

  const rows = starts.flatMap((start) => programs.map((program) => ({ start, program })));
  const cells = rows.flatMap((row) => shells.map((shell) => ({ ...row, shell })));
  const verdicts = await mapInParallel(cells, options.jobs, (cell) => judgeCell(cell, options));

  const count = (kind) => verdicts.filter((verdict) => verdict === kind).length;
  console.log(['same', 'mend', 'fault'].map((kind) => `${count(kind)} ${kind}`).join(', '));
  if (count('fault') > 0) process.exitCode = 1;
  if (!options.write) return;
  const body = rows.map(({ start, program }, index) => [
    `\`${start.name}\``,
    `\`${program.name}\``,
    ...verdicts.slice(index * shells.length, (index + 1) * shells.length),
  ]);
  writeTables('docs/corpus.md', [verdictTable(['Start', 'Program', ...shells], body)], 'starts');
}
