import { parseArgs } from 'node:util';
import { invalid, isOneOf, wrongValue } from '../../base';
import { parseKey } from '../../testing/inspection';
import { shellLine } from '../hints';
import { parseOptions, select } from '../usage';
import { type Check, CHECKS } from './checks';
import type { Step, CheckTarget } from './program-run';

export interface CheckOptions {
  target: CheckTarget;
  checks: Check[];
  strict: boolean;
  format: 'text' | 'json' | 'junit';
  /** The arguments that come before the command. */
  own: string[];
}

const MAX_TIMEOUT = 3600;
const OPTIONS = {
  ready: { type: 'string' },
  type: { type: 'string' },
  press: { type: 'string' },
  timeout: { type: 'string', default: '10' },
  only: { type: 'string', multiple: true, default: [] as string[] },
  all: { type: 'boolean' },
  strict: { type: 'boolean', default: false },
  json: { type: 'boolean' },
  junit: { type: 'boolean' },
} as const;
const STEPS = ['ready', 'type', 'press'] as const;

function readStep(kind: Step['kind'], text = ''): Step {
  if (text === '') throw wrongValue(`--${kind}`, kind === 'press' ? 'a key' : 'some text', text);
  if (kind === 'press') parseKey(text);
  return { kind, text };
}

function misplacedDashes(args: string[], commandAt: number): Error {
  const line = shellLine(['ttysig', 'check', ...args.toSpliced(commandAt, 0, '--')]);
  return invalid(`The whole command goes after the \`--\`: ${line}`);
}

/** Without a `--`, the program's own options would be taken for ours. */
function checkDashes(args: string[]): void {
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const isId = (word: string): boolean => CHECKS.some(({ id }) => id === word.toLowerCase());
  const command = tokens.find((token) => token.kind === 'positional' && !isId(token.value));
  const foreign = tokens.find(
    (token) =>
      token.kind === 'option' &&
      !Object.hasOwn(OPTIONS, token.name) &&
      !/^h(elp)?$/.test(token.name),
  );
  if (command && foreign && command.index < foreign.index && !args.includes('--'))
    throw misplacedDashes(args, command.index);
}

/** Reads the arguments of `ttysig check`. `undefined` asks for the help. */
export function readOptions(args: string[]): CheckOptions | undefined {
  checkDashes(args);
  const { values, positionals, tokens } = parseOptions(args, OPTIONS);
  if (values.help) return undefined;

  // In `--only intr quit -- cat`, the words before the `--` are more ids.
  const end = tokens.find(({ kind }) => kind === 'option-terminator')?.index ?? 0;
  const before = tokens.filter(({ kind, index }) => kind === 'positional' && index < end);
  const moreIds = values.only.length > 0 ? positionals.splice(0, before.length) : [];
  if (before[0] && moreIds.length === 0) throw misplacedDashes(args, before[0].index);

  const [command, ...rest] = positionals;
  if (command === undefined) throw invalid('Give the program to check, as in: ttysig check -- vim');
  if (values.json && values.junit) throw invalid('Give --json or --junit, not both.');
  if (values.all && values.only.length > 0) throw invalid('Give --all or --only, not both.');
  const steps = tokens.flatMap((token) =>
    token.kind === 'option' && isOneOf(STEPS, token.name) ? readStep(token.name, token.value) : [],
  );
  const seconds = Number(values.timeout.replace(/s$/, ''));
  if (!(seconds > 0 && seconds <= MAX_TIMEOUT)) {
    throw wrongValue('--timeout', `a number of seconds, up to ${MAX_TIMEOUT}`, values.timeout);
  }
  const ids = [...values.only, ...moreIds];
  return {
    target: { argv: [command, ...rest], steps, timeout: Math.ceil(seconds * 1000) },
    checks: select('check', CHECKS, ids).filter(
      ({ optional }) => !optional || values.all || ids.length > 0,
    ),
    own: args.slice(0, args.includes('--') ? end : -positionals.length),
    strict: values.strict,
    format: values.json ? 'json' : values.junit ? 'junit' : 'text',
  };
}
