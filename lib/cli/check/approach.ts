// Leads the program to the state that is to be tried.
import { describeExit, plainText, quote } from '../../testing/inspection';
import type { Step, Subject, Target } from './subject';
import { forTime, type Patience, watch } from './watch';

export interface Approach {
  /** Why it cannot be tried, as the end of "It …". */
  obstacle?: string | undefined;
  failedToStart?: boolean;
  /** How the moment was chosen, if no `--ready` chose it. */
  moment?: string | undefined;
}

const QUIET = { resting: 300, blind: 400, ticking: 400 };
/** The longest wait for quiet from a program that animates. */
const RESTLESS = 3000;
/** After a `--ready` text, which a program may print before it has set up, and between keys. */
const BRIEFLY: Patience = { resting: 100, blind: 100, ticking: 100, limit: 800, most: 3000 };
const OFFER = 'To choose the moment, give --ready TEXT.';

/** What had been shown when the last input was given. */
interface Mark {
  output: number;
  screen: string;
}

const screenOf = ({ lines }: Subject): string => lines.map((line) => `${line} `).join('\n');
const isOver = ({ job }: Subject): boolean => job.state !== 'running';

/** Looks in the output and on the screen, since a program may draw its text in any order. */
async function shows(
  subject: Subject,
  text: string,
  mark: Mark,
  timeout: number,
): Promise<boolean> {
  const { inspection } = subject;
  const wanted = text.replaceAll('\r\n', '\n');
  const count = (screen: string): number => screen.split(wanted).length;
  let [searched, found] = [mark.output, false];
  await watch(subject, forTime(timeout, timeout), () => {
    const output = inspection.outputSize > searched ? inspection.outputSize - mark.output : 0;
    const raw = inspection.lastOutput(output);
    searched = inspection.outputSize;
    found =
      raw.includes(text) ||
      plainText(raw).includes(wanted) ||
      count(screenOf(subject)) > count(mark.screen);
    return found || isOver(subject);
  });
  if (found) await watch(subject, BRIEFLY, () => isOver(subject));
  return found;
}

async function chooseMoment(subject: Subject, timeout: number): Promise<string | undefined> {
  const silent = (): boolean => subject.inspection.outputSize === 0;
  const first = { ...QUIET, limit: timeout, most: timeout };
  let end = await watch(subject, first, () => isOver(subject) || !silent());
  if (!silent()) {
    const patience = { ...first, limit: Math.min(timeout, RESTLESS) };
    end = await watch(subject, patience, () => isOver(subject));
  }
  if (end === 'active')
    return `It was never quiet, so it was tried in the midst of its work. ${OFFER}`;
  if (end === 'done')
    return silent() ? undefined : `It was to be tried once it was quiet for 0.4 s. ${OFFER}`;
  const line = subject.lines.findLast((text) => text.trim() !== '')?.trim();
  if (line === undefined) return undefined;
  return `It was tried when it first fell quiet, at the line ${quote(line.slice(0, 60))}. ${OFFER}`;
}

async function give({ job }: Subject, { kind, text }: Step): Promise<void> {
  if (kind === 'press') await job.press(text);
  else await job.write(text.replace(/\r?\n/g, '\r'));
}

export async function approach(subject: Subject, { steps, timeout }: Target): Promise<Approach> {
  let moment = steps[0]?.kind === 'ready' ? undefined : await chooseMoment(subject, timeout);
  let mark: Mark = { output: 0, screen: '' };
  for (const [index, step] of steps.entries()) {
    if (isOver(subject)) break;
    moment = undefined;
    const next = steps[index + 1]?.kind;
    if (step.kind !== 'ready') {
      mark = { output: subject.inspection.outputSize, screen: screenOf(subject) };
      await give(subject, step);
      if (next === undefined) moment = await chooseMoment(subject, timeout);
      else if (next !== 'ready') await watch(subject, BRIEFLY, () => isOver(subject));
    } else if (!(await shows(subject, step.text, mark, timeout)) && !isOver(subject)) {
      const which = steps.length > 1 ? ` ${quote(step.text)}` : '';
      return { obstacle: `did not print the --ready text${which} within ${timeout / 1000} s` };
    }
  }
  const { exit, stoppedBy } = subject.inspection;
  const event = exit ? describeExit(exit) : stoppedBy && `was stopped by ${stoppedBy}`;
  return {
    moment,
    obstacle: event && `${event} before it could be tried`,
    failedToStart: exit !== undefined && exit.code !== 0,
  };
}
