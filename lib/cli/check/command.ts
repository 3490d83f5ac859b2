import { describeCommand, quote, sentences } from '../../testing/inspection';
import { quotesHint } from '../hints';
import { errorText, print, printJson, progress, tally, wrapText } from '../print';
import { help } from '../usage';
import { advise } from './advice';
import type { Check } from './checks';
import { type CheckOptions, readOptions } from './options';
import { junit, type CheckResult, textRow } from './report';
import { type Trial, tryCheck } from './reruns';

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

async function runCheck(check: Check, options: CheckOptions): Promise<[CheckResult, Trial]> {
  const { id } = check;
  const trial = await tryCheck(check, options.target);
  const { skipReason, summary, findings, lines } = trial;
  const ending = lastLines(lines);
  if (skipReason !== undefined)
    return [{ id, verdict: 'skip', detail: sentences(`It ${skipReason}.`, ending) }, trial];
  if (findings.length === 0) return [{ id, verdict: 'pass', detail: summary.trim() }, trial];
  const result: CheckResult = {
    id,
    verdict: options.strict || findings.some(({ verdict }) => verdict === 'fail') ? 'fail' : 'warn',
    detail: sentences(summary, ...findings.map(({ seen }) => seen), ending).trim(),
    advice: await advise(check, options.target, trial),
  };
  return [result, trial];
}

/** Runs `ttysig check`, and resolves with the exit status. */
export async function check(args: string[]): Promise<number> {
  const options = readOptions(args);
  if (!options) return help();
  const { checks, format, target } = options;

  const ids = checks.map(({ id }) => id);
  const results: CheckResult[] = [];
  let firstMoment: string | undefined;
  let lastSkipReason: string | undefined;
  for (const one of checks) {
    progress(`[${results.length + 1}/${checks.length}] trying ${one.title}…`);
    const [result, { moment, skipReason }] = await runCheck(one, options).catch((error: Error) =>
      withHint(error, options),
    );
    progress('');
    if (format === 'text' && results.length === 0)
      print(`${wrapText(`Checking ${describeCommand(target.argv)}`)}\n`);
    const repeats = skipReason !== undefined && skipReason === lastSkipReason;
    if (format === 'text')
      print(textRow(repeats ? { ...result, detail: 'As above.' } : result, one.title, ids));
    lastSkipReason = skipReason;
    firstMoment ??= moment;
    results.push({ ...result, detail: sentences(result.detail, moment) });
  }
  const verdicts = results.map(({ verdict }) => verdict);
  const counts = tally(['pass', 'warn', 'fail', 'skip'], verdicts);
  if (format === 'json') printJson({ command: target.argv, checks: results });
  else if (format === 'junit') print(junit(target.argv, results));
  else print(`\n${wrapText(sentences(`${counts}.`, firstMoment))}`);

  if (verdicts.every((verdict) => verdict === 'skip')) {
    const reason =
      'nothing was checked. The check needs a program that keeps running, such as a prompt or a server.';
    process.stderr.write(`${errorText(reason)}\n`);
    return 2;
  }
  return verdicts.includes('fail') ? 1 : 0;
}
