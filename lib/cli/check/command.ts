import { describeCommand, quote } from '../../testing/inspection';
import { print, printJson, progress } from '../print';
import { help } from '../usage';
import type { Check } from './checks';
import { type CheckOptions, readOptions } from './options';
import { junit, type Result, textRow, textSummary } from './report';
import { Subject } from './subject';

const SHOWN_OUTPUT = 80;

async function runCheck({ id, run }: Check, { target, strict }: CheckOptions): Promise<Result> {
  const subject = await Subject.start(target);
  const lastOutput = (): string => {
    return subject.inspection.outputSize > 0
      ? ` Last output: ${quote(subject.inspection.lastOutput(SHOWN_OUTPUT))}`
      : '';
  };
  try {
    const obstacle = await subject.getReady(target);
    if (obstacle !== undefined)
      return { id, verdict: 'skip', detail: `It ${obstacle}.${lastOutput()}` };
    const { course, findings } = await run(subject);
    if (findings.length === 0) return { id, verdict: 'pass', detail: course };
    return {
      id,
      verdict: strict || findings.some(({ verdict }) => verdict === 'fail') ? 'fail' : 'warn',
      detail: [course, ...findings.map(({ seen }) => seen)].join(' ').trim() + lastOutput(),
      advice: findings.map(({ advice }) => advice).join(' '),
    };
  } finally {
    await subject.job.close();
  }
}

/** Runs `ttysig check`, and resolves with the exit status. */
export async function check(args: string[]): Promise<number> {
  const options = readOptions(args);
  if (!options) return help();
  const { checks, format, target } = options;

  const results: Result[] = [];
  for (const one of checks) {
    progress(`[${results.length + 1}/${checks.length}] trying ${one.title}…`);
    const result = await runCheck(one, options);
    progress('');
    if (format === 'text' && results.length === 0)
      print(`Checking ${describeCommand(target.argv)}\n`);
    if (format === 'text') print(textRow(result, one.title));
    results.push(result);
  }
  if (format === 'json') printJson({ command: target.argv, checks: results });
  else print(format === 'junit' ? junit(target.argv, results) : `\n${textSummary(results)}`);

  if (results.every(({ verdict }) => verdict === 'skip')) {
    process.stderr.write(
      'ttysig: nothing was checked, because the program was never there to be tried.\n',
    );
    return 2;
  }
  return results.some(({ verdict }) => verdict === 'fail') ? 1 : 0;
}
