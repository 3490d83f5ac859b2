import { describeCommand, quote } from '../../testing/inspection';
import { quotesHint } from '../hints';
import { complaint, print, printJson, progress, wrap } from '../print';
import { help } from '../usage';
import { advise } from './advice';
import type { Check } from './checks';
import { type CheckOptions, readOptions } from './options';
import { junit, type Result, textRow, textSummary } from './report';
import { tryCheck } from './trial';

const sentences = (...parts: (string | undefined)[]): string =>
  parts.filter(Boolean).join(' ').trim();

function lastLines(screen: string[]): string | undefined {
  const lines = screen.map((line) => line.trim().replace(/ {3,}/g, '  ')).filter(Boolean);
  return lines.length > 0
    ? `The screen ended with ${lines.slice(-3).map(quote).join(' ')}.`
    : undefined;
}

/** Adds the line that was meant to the error for a program that was not found. */
function withHint(error: NodeJS.ErrnoException, { own, target }: CheckOptions): never {
  const hint = error.code === 'ENOENT' && quotesHint(['check', ...own], target.argv);
  if (hint) error.message += `\n${hint}`;
  throw error;
}

/** Resolves with the result, with how the moment was chosen, and with why it was skipped. */
async function runCheck(
  check: Check,
  { target, strict }: CheckOptions,
): Promise<[Result, moment: string | undefined, obstacle?: string]> {
  const { id } = check;
  const trial = await tryCheck(check, target);
  const { obstacle, course, findings, lines, moment } = trial;
  if (obstacle !== undefined)
    return [
      { id, verdict: 'skip', detail: sentences(`It ${obstacle}.`, lastLines(lines)) },
      moment,
      obstacle,
    ];
  if (findings.length === 0) return [{ id, verdict: 'pass', detail: sentences(course) }, moment];
  const result: Result = {
    id,
    verdict: strict || findings.some(({ verdict }) => verdict === 'fail') ? 'fail' : 'warn',
    detail: sentences(course, ...findings.map(({ seen }) => seen), lastLines(lines)),
    advice: await advise(check, target, trial),
  };
  return [result, moment];
}

/** Runs `ttysig check`, and resolves with the exit status. */
export async function check(args: string[]): Promise<number> {
  const options = readOptions(args);
  if (!options) return help();
  const { checks, format, target } = options;

  const ids = checks.map(({ id }) => id);
  const results: Result[] = [];
  let firstMoment: string | undefined;
  let lastObstacle: string | undefined;
  for (const one of checks) {
    progress(`[${results.length + 1}/${checks.length}] trying ${one.title}…`);
    const [result, moment, obstacle] = await runCheck(one, options).catch((error: Error) =>
      withHint(error, options),
    );
    progress('');
    if (format === 'text' && results.length === 0)
      print(`${wrap(`Checking ${describeCommand(target.argv)}`)}\n`);
    const repeats = obstacle !== undefined && obstacle === lastObstacle;
    if (format === 'text')
      print(textRow(repeats ? { ...result, detail: 'As above.' } : result, one.title, ids));
    lastObstacle = obstacle;
    firstMoment ??= moment;
    results.push({ ...result, detail: sentences(result.detail, moment) });
  }
  if (format === 'json') printJson({ command: target.argv, checks: results });
  else if (format === 'junit') print(junit(target.argv, results));
  else print(`\n${wrap(sentences(textSummary(results), firstMoment))}`);

  if (results.every(({ verdict }) => verdict === 'skip')) {
    const reason =
      'nothing was checked. The check needs a program that keeps running, such as a prompt or a server.';
    process.stderr.write(`${complaint(reason)}\n`);
    return 2;
  }
  return results.some(({ verdict }) => verdict === 'fail') ? 1 : 0;
}
