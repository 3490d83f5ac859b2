// The command line of the corpus.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../tools.mjs';

/**
 * @typedef {object} Options
 * @property {('protect' | 'starts' | 'check')[]} parts
 * @property {string[]} names
 * @property {string[]} scenarios
 * @property {string[]} starts
 * @property {string[]} shells
 * @property {string} register
 * @property {number} jobs
 * @property {number} runs
 * @property {number} rounds
 * @property {boolean} [details]
 * @property {boolean} [confirm]
 * @property {boolean} [busy]
 * @property {boolean} [write]
 * @property {boolean} [help]
 */

export const USAGE = `npm run corpus -- [options] [word…]

  --part NAME            one part only: protect, starts or check
  --only NAME,…          these programs of the protect or starts part
  --scenario NAME,…      these scenarios of the protect part
  --start NAME,…         these starts of the starts part
  --shell NAME,…         these shells of the starts part
  --rounds N             ^Z and fg N times in each run of the protect or starts part
  word…                  the programs of the check part whose names contain one of these
  --confirm              repeats each finding of the check part in tmux under dash
  --register PATH        the file to preload, in place of dist/register.js
  --runs N               runs everything N times
  --jobs N               runs N programs at a time
  --busy                 keeps every core busy meanwhile
  --details              prints the screens of each difference, and check's advice
  --write                puts the tables into docs/corpus.md`;

export class UsageError extends Error {}

/** The `wanted` names in the order of `known`, or all if none is wanted. */
export function choose(kind, wanted, known) {
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`No ${kind} is named "${unknown}". There are: ${known.join(', ')}.`);
  return known.filter((name) => wanted.length === 0 || wanted.includes(name));
}

const FLAGS = Object.fromEntries([
  ...['part', 'only', 'scenario', 'start', 'shell', 'rounds', 'register', 'runs', 'jobs'].map(
    (name) => [name, { type: 'string' }],
  ),
  ...['confirm', 'busy', 'details', 'write', 'help'].map((name) => [name, { type: 'boolean' }]),
]);

function parse(args) {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${error.message.split('. ')[0]}.\n\n${USAGE}`, { cause: error });
  }
}

function count(values, flag) {
  const text = values[flag] ?? '1';
  if (!/^[1-9]\d*$/.test(text))
    throw new UsageError(`--${flag} needs a number from 1, not "${text}".`);
  return Number(text);
}

const PARTS = ['protect', 'starts', 'check'];

/** An option that only one part has chooses that part. One that two have chooses protect. */
function chooseParts({ part, only, scenario, start, shell, rounds, confirm }, words) {
  if (part !== undefined && !PARTS.includes(part))
    throw new UsageError(`--part is protect, starts or check, not "${part}".`);
  const forStarts = part === 'starts' || start || shell;
  const wanted = {
    protect: scenario || (!forStarts && (rounds || (only && part !== 'check'))),
    starts: forStarts,
    check: confirm || (words.length > 0 && part === undefined),
  };
  const parts = PARTS.filter((name) => name === part || wanted[name]);
  if (parts.length > 1)
    throw new UsageError(`These options belong to different parts.\n\n${USAGE}`);
  return parts.length > 0 ? parts : PARTS;
}

/**
 * @param {string[]} args
 * @returns {Options}
 */
export function readOptions(args) {
  const { values, positionals } = parse(args);
  const names = [...positionals, ...(values.only?.split(',') ?? [])];
  const scenarios = values.scenario?.split(',') ?? (values.rounds ? ['susp'] : []);
  const [starts, shells] = [values.start, values.shell].map((list) => list?.split(',') ?? []);
  if (values.write && [names, scenarios, starts, shells].flat().length > 0)
    throw new UsageError('--write needs every program, scenario, start and shell.');
  // npm runs a script in the package's folder, and says where it was called.
  const register = resolve(
    process.env.INIT_CWD ?? '.',
    values.register ?? `${root}/dist/register.js`,
  );
  if (!values.help && !existsSync(register))
    throw new UsageError(`There is no ${register} to preload.`);
  return {
    ...values,
    parts: chooseParts(values, positionals),
    names,
    scenarios,
    starts,
    shells,
    register,
    jobs: count(values, 'jobs'),
    runs: count(values, 'runs'),
    rounds: count(values, 'rounds'),
  };
}
