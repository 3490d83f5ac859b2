// Leads the program to the state that is to be tried.
import { describeExit, plainText, quote } from '../../testing/inspection';
import type { ProgramRun, CheckTarget } from './program-run';
import { forTime, type WatchLimits, watch } from './watch';

export interface Readiness {
  /** Why it cannot be tried, as the end of "It …". */
  skipReason?: string | undefined;
  failedToStart?: boolean;
  /** How the moment was chosen, if no `--ready` chose it. */
  moment?: string | undefined;
}

const QUIET = { quiet: 300, fallback: 400, maxQuiet: 400 };
/** The longest wait for quiet from a program that animates. */
const ANIMATING = 3000;
/** After a `--ready` text, which a program may print before it has set up, and between keys. */
const BRIEFLY: WatchLimits = { quiet: 100, fallback: 100, maxQuiet: 100, limit: 800, wall: 3000 };
const OFFER = 'To choose the moment, give --ready TEXT.';

/** What had been shown when the last input was given. */
interface Baseline {
  output: number;
  screen: string;
}

const screenOf = ({ lines }: ProgramRun): string => lines.map((line) => `${line} `).join('\n');
const isOver = ({ job }: ProgramRun): boolean => job.state !== 'running';

/** Looks in the output and on the screen, since a program may draw its text in any order. */
async function shows(
  run: ProgramRun,
  text: string,
  baseline: Baseline,
  timeout: number,
): Promise<boolean> {
  const { output } = run.record;
  const wanted = text.replaceAll('\r\n', '\n');
  const count = (screen: string): number => screen.split(wanted).length;
  let [searched, found] = [baseline.output, false];
  await watch(run, forTime(timeout, timeout), () => {
    const raw = output.end > searched ? output.text(baseline.output) : '';
    searched = output.end;
    found =
      raw.includes(text) ||
      plainText(raw).includes(wanted) ||
      count(screenOf(run)) > count(baseline.screen);
    return found || isOver(run);
  });
  if (found) await watch(run, BRIEFLY, () => isOver(run));
  return found;
}

async function chooseMoment(run: ProgramRun, timeout: number): Promise<string | undefined> {
  const silent = (): boolean => run.record.output.end === 0;
  const first = { ...QUIET, limit: timeout, wall: timeout };
  let end = await watch(run, first, () => isOver(run) || !silent());
  if (!silent()) {
    const limits = { ...first, limit: Math.min(timeout, ANIMATING) };
    end = await watch(run, limits, () => isOver(run));
  }
  if (end === 'active')
    return `It was never quiet, so it was tried in the midst of its work. ${OFFER}`;
  if (end === 'done')
    return silent() ? undefined : `It was to be tried once it was quiet for 0.4 s. ${OFFER}`;
  const line = run.lines.findLast((text) => text.trim() !== '')?.trim();
  if (line === undefined) return undefined;
  return `It was tried when it first fell quiet, at the line ${quote(line.slice(0, 60))}. ${OFFER}`;
}

export async function getReady(run: ProgramRun, target: CheckTarget): Promise<Readiness> {
  const { steps, timeout } = target;
  let moment = steps[0]?.kind === 'ready' ? undefined : await chooseMoment(run, timeout);
  let baseline: Baseline = { output: 0, screen: '' };
  for (const [index, step] of steps.entries()) {
    if (isOver(run)) break;
    moment = undefined;
    const next = steps[index + 1]?.kind;
    if (step.kind !== 'ready') {
      baseline = { output: run.record.output.end, screen: screenOf(run) };
      if (step.kind === 'press') await run.job.press(step.text);
      else await run.job.write(step.text.replace(/\r?\n/g, '\r'));
      if (next === undefined) moment = await chooseMoment(run, timeout);
      else if (next !== 'ready') await watch(run, BRIEFLY, () => isOver(run));
    } else if (!(await shows(run, step.text, baseline, timeout)) && !isOver(run)) {
      const which = steps.length > 1 ? ` ${quote(step.text)}` : '';
      return { skipReason: `did not print the --ready text${which} within ${timeout / 1000} s` };
    }
  }
  const { exit, stoppedBy } = run.record;
  const event = exit ? describeExit(exit) : stoppedBy && `was stopped by ${stoppedBy}`;
  return {
    moment,
    skipReason: event && `${event} before it could be tried`,
    failedToStart: exit !== undefined && exit.code !== 0,
  };
}
