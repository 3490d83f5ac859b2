// The command line of the corpus.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../tools.mjs';

/**
 * @typedef {object} Options
 * @property {('protect' | 'check')[]} parts
 * @property {string[]} names
 * @property {string[]} scenarios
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

  --part protect|check   one part only
  --only NAME,…          these programs of the protect part
  --scenario NAME,…      these scenarios of the protect part
  --rounds N             ^Z and fg N times in each run of the protect part
  word…                  the programs of the check part whose names contain one of these
  --confirm              repeats each finding of the check part in tmux under dash
  --register PATH        the file to preload, in place of dist/register.js
  --runs N               runs everything N times
  --jobs N               runs N programs at a time
  --busy                 keeps every core busy meanwhile
  --details              prints the screens of each difference, and check's advice
  --write                puts the tables into docs/corpus.md and docs/check.md`;

export class UsageError extends Error {}

const FLAGS = Object.fromEntries([
  ...['part', 'only', 'scenario', 'rounds', 'register', 'runs', 'jobs'].map((name) => [
    name,
    { type: 'string' },
  ]),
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

/** An option that only one part has chooses that part. */
function chooseParts({ part, only, scenario, rounds, confirm }, words) {
  if (part !== undefined && !['protect', 'check'].includes(part))
    throw new UsageError(`--part is protect or check, not "${part}".`);
  const forProtect = part === 'protect' || scenario || rounds || (only && part !== 'check');
  const forCheck = part === 'check' || confirm || (words.length > 0 && part !== 'protect');
  if (forProtect && forCheck)
    throw new UsageError(`These options belong to different parts.\n\n${USAGE}`);
  if (forProtect) return ['protect'];
  return forCheck ? ['check'] : ['protect', 'check'];
}

/**
 * @param {string[]} args
 * @returns {Options}
 */
export function readOptions(args) {
  const { values, positionals } = parse(args);
  const names = [...positionals, ...(values.only?.split(',') ?? [])];
  const scenarios = values.scenario?.split(',') ?? (values.rounds ? ['susp'] : []);
  if (values.write && names.length + scenarios.length > 0)
    throw new UsageError('--write needs every program and scenario.');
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
    register,
    jobs: count(values, 'jobs'),
    runs: count(values, 'runs'),
    rounds: count(values, 'rounds'),
  };
}
