// Puts findings into words.
import { allLines } from './text.mjs';

/**
 * @typedef {import('./judge.mjs').Finding} Finding
 * @typedef {{ trial: import('./judge.mjs').Trial, findings: Finding[] }} Result
 */

const WORST_FIRST = ['fault', 'named', 'mend'];
const MOST_ITEMS = 8;
const MOST_LINES = 50;

/**
 * @param {Result[]} results
 * @returns {'fault' | 'named' | 'mend' | 'same'}
 */
export function verdict(results) {
  const kinds = results.flatMap(({ findings }) => findings.map(({ kind }) => kind));
  return WORST_FIRST.find((kind) => kinds.includes(kind)) ?? 'same';
}

function screen(title, snapshot) {
  const { name, round, state, status, screen } = snapshot;
  const parts = [name, `round ${round}`, state, `status ${status ?? 'none'}`];
  return [
    `      ${title}: ${parts.join(', ')}, cursor at ${screen.cursor.x},${screen.cursor.y}`,
    ...allLines(snapshot)
      .slice(-MOST_LINES)
      .map((line) => `      | ${line}`),
  ];
}

function screens({ plain, preloaded }, { name, round }) {
  const find = (run) => run.find((one) => one.name === name && one.round === round) ?? run.at(-1);
  return [...screen('Without', find(plain)), ...screen('With', find(preloaded))];
}

/**
 * A line for each finding of one cell, however many runs and rounds had it.
 * @param {string} scenario
 * @param {Result[]} results
 * @param {{ details?: boolean, rounds: number }} options
 * @returns {string[]}
 */
export function describe(scenario, results, { details, rounds }) {
  const all = results.flatMap(({ trial, findings }, run) =>
    findings.map((one) => ({ ...one, trial, run })),
  );
  const title = ({ kind, text }) => `${kind} ${scenario}: ${text}`;
  const shown = new Set();
  return WORST_FIRST.flatMap((kind) =>
    [...new Set(all.filter((one) => one.kind === kind).map(title))].flatMap((line) => {
      const group = all.filter((one) => title(one) === line);
      const items = [...new Set(group.flatMap((one) => one.items ?? []))];
      const list = [...items.slice(0, MOST_ITEMS), ...(items.length > MOST_ITEMS ? ['…'] : [])];
      const times = new Set(group.map(({ run, snapshot }) => `${run} ${snapshot.round}`)).size;
      const chances = results.length * Math.max(rounds, results[0].trial.scenario.rounds ?? 1);
      const [{ trial, snapshot, run }] = group;
      const place = `${run} ${snapshot.name} ${snapshot.round}`;
      const isNew = details && !shown.has(place) && shown.add(place);
      return [
        `  ${line}${list.length > 0 ? ` (${list.join(', ')})` : ''}${chances > 1 ? `, ${times} of ${chances}` : ''}`,
        ...(isNew ? screens(trial, snapshot) : []),
      ];
    }),
  );
}
