import { invalid, isOneOf, wrongValue } from '../../base';
import { parseKey } from '../../testing/inspection';
import { parseOptions, select } from '../usage';
import { type Check, CHECKS } from './checks';
import type { Step, Target } from './subject';

export interface CheckOptions {
  target: Target;
  checks: Check[];
  strict: boolean;
  format: 'text' | 'json' | 'junit';
}

const MAX_TIMEOUT = 3600;
const STEPS = ['ready', 'type', 'press'] as const;

function readStep(kind: Step['kind'], text = ''): Step {
  if (text === '') throw wrongValue(`--${kind}`, kind === 'press' ? 'a key' : 'some text', text);
  if (kind === 'press') parseKey(text);
  return { kind, text };
}

/** Reads the arguments of `ttysig check`. `undefined` asks for the help. */
export function readOptions(args: string[]): CheckOptions | undefined {
  const { values, positionals, tokens } = parseOptions(args, {
    ready: { type: 'string' },
    type: { type: 'string' },
    press: { type: 'string' },
    timeout: { type: 'string', default: '10' },
    only: { type: 'string', multiple: true, default: [] as string[] },
    all: { type: 'boolean' },
    strict: { type: 'boolean', default: false },
    json: { type: 'boolean' },
    junit: { type: 'boolean' },
  });
  if (values.help) return undefined;

  // In `--only intr quit -- cat`, the words before the `--` are more ids.
  const end = tokens.find(({ kind }) => kind === 'option-terminator')?.index ?? 0;
  const before = tokens.filter(({ kind, index }) => kind === 'positional' && index < end).length;
  const moreIds = values.only.length > 0 ? positionals.splice(0, before) : [];
  if (before > moreIds.length) throw invalid('The whole command goes after the `--`.');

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
    strict: values.strict,
    format: values.json ? 'json' : values.junit ? 'junit' : 'text',
  };
}
