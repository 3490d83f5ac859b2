import { parseArgs, type ParseArgsConfig } from 'node:util';
import { escapeText, invalid, unknownName } from '../base';
import { print } from './print';

const HELP = `Usage:
  ttysig probe [--json] [rule id…]
      Shows what this kernel's terminals do, rule by rule.

  ttysig check [options] -- command [args…]
      Tries ^C, ^\\, ^Z with fg and with bg, SIGTERM and a hang-up on a terminal program.
      --ready TEXT       wait for this output before each check, and not for quiet
      --timeout SECONDS  how long the program may take to get ready (default 10)
      --only ID…         intr, quit, susp-fg, susp-bg, term, hangup
      --strict           count warnings as failures
      --json, --junit    print a report for CI

  ttysig --help | --version

Exit status: 0 all as expected, 1 a rule or check failed, 2 wrong usage or nothing could be tried.`;

/** Prints the help, and returns the exit status. */
export function help(): number {
  print(HELP);
  return 0;
}

type Options = NonNullable<ParseArgsConfig['options']>;
type Config<T> = {
  args: string[];
  options: T & { help: { type: 'boolean'; short: 'h' } };
  allowPositionals: true;
  tokens: true;
};

export function parseOptions<const T extends Options>(
  args: string[],
  own: T,
): ReturnType<typeof parseArgs<Config<T>>> {
  const config: Config<T> = {
    args,
    options: { ...own, help: { type: 'boolean', short: 'h' } },
    allowPositionals: true,
    tokens: true,
  };
  const known = Object.keys(config.options).map((name) => `--${name}`);
  for (const token of parseArgs({ ...config, strict: false }).tokens ?? []) {
    if (token.kind === 'option' && !known.includes(`--${token.name}`)) {
      throw unknownName('option', token.rawName, known);
    }
  }
  try {
    return parseArgs(config);
  } catch (error) {
    throw invalid(escapeText((error as Error).message.replaceAll('\n', ' ')));
  }
}

/** The items with these ids, in their own order; with no ids, all. Ids may be joined by commas. */
export function select<T extends { id: string }>(kind: string, items: T[], typed: string[]): T[] {
  const known = items.map(({ id }) => id);
  const ids = typed.flatMap((text) => text.split(/[\s,]+/)).filter(Boolean);
  const wrong =
    typed.length > 0 && ids.length === 0
      ? typed[0]
      : ids.find((id) => !known.includes(id.toLowerCase()));
  if (wrong !== undefined) throw unknownName(kind, wrong, known);
  return items.filter(({ id }) => ids.length === 0 || ids.some((one) => one.toLowerCase() === id));
}
