import { parseArgs, type ParseArgsConfig } from 'node:util';
import { escapeText, invalid, unknownName } from '../base';
import { beside, print, wrap } from './print';

const CHECK_OPTIONS = {
  '--ready TEXT': 'wait for this text, and not for quiet',
  '--type TEXT': 'type this text',
  '--press KEY': 'press a key, such as enter, down or ^X',
  '--timeout SECONDS': 'the longest wait to get ready (default 10)',
  '--only ID…': 'intr, quit, susp-fg, susp-bg, term, term-pid, hangup',
  '--all': 'also term-pid: SIGTERM to the first process alone',
  '--strict': 'count warnings as failures',
  '--json, --junit': 'print a report for CI',
};

const indented = (indent: number, text: string): string => ' '.repeat(indent) + wrap(text, indent);

/** Prints the help, and returns the exit status. */
export function help(): number {
  const lines = [
    'Usage:',
    indented(2, 'ttysig probe [--json] [rule id…]'),
    indented(6, "Shows what this kernel's terminals do, rule by rule."),
    '',
    indented(2, 'ttysig check [options] -- command [args…]'),
    indented(
      6,
      'Tries ^C, ^\\, ^Z with fg and with bg, SIGTERM and a hang-up on a terminal program.',
    ),
    ...Object.entries(CHECK_OPTIONS).map(([option, text]) =>
      beside(`      ${option.padEnd(19)}`, 25, text, 10),
    ),
    indented(6, '--ready, --type and --press repeat, and run in order before each check.'),
    '',
    indented(2, 'ttysig run -- command [args…]'),
    indented(
      6,
      'Runs a program, and repairs the terminal if a signal kills it. Ends as the program does.',
    ),
    '',
    indented(2, 'ttysig --help | --version'),
    '',
    wrap(
      'Exit status of probe and check: 0 all as expected, 1 a rule or check failed, 2 wrong usage, nothing could be checked, or a rule could not be observed.',
    ),
  ];
  print(lines.join('\n'));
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
