import { parseArgs, type ParseArgsConfig } from 'node:util';
import { escapeText, invalid, unknownName } from '../base';
import { beside, print, wrapText } from './print';

/** Each line is wrapped at its own indent, and an option's text at `OPTION_WIDTH`. */
const HELP = `Usage:
  ttysig probe [--json] [rule id…]
      Tries out how this kernel's terminals handle keys and signals, and prints the results.

  ttysig check [options] -- command [args…]
      Checks how a program takes Ctrl-C, Ctrl-\\, Ctrl-Z with fg and with bg, SIGTERM, and the closing of its terminal.
      --ready TEXT       wait until the program prints this text
      --type TEXT        type this text
      --press KEY        press a key, such as enter, down or ^X
      --timeout SECONDS  how long the program may take to get ready (default 10)
      --only ID…         run only these checks: intr, quit, susp-fg, susp-bg, term, term-pid, hangup
      --all              also run term-pid, which sends SIGTERM to the first process alone
      --strict           count warnings as failures
      --json, --junit    print a report for CI
      You can give --ready, --type and --press several times. They run in order before each check. With no --ready, a check begins when the program falls quiet.

  ttysig run -- command [args…]
      Runs a program, and repairs the terminal if a signal kills it. Exits with the same code or signal as the program.

  ttysig build
      Compiles ttysig's binaries for this machine, where the package has none that fit. It needs a C++17 compiler.

  ttysig --help | --version

Exit status: probe and check exit with 0 if all is as expected, and with 1 if a rule or a check failed. They exit with 2 for wrong usage, if nothing could be checked, or if a rule could not be observed.`;
const OPTION_WIDTH = 25;

function wrapHelp(line: string): string {
  if (/^ +--/.test(line))
    return beside(line.slice(0, OPTION_WIDTH), OPTION_WIDTH, line.slice(OPTION_WIDTH), 10);
  const indent = line.length - line.trimStart().length;
  return ' '.repeat(indent) + wrapText(line, indent);
}

/** Prints the help, and returns the exit status. */
export function help(): number {
  print(HELP.split('\n').map(wrapHelp).join('\n'));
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
