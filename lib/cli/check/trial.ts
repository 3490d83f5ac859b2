// One check of one program, with the further runs that it takes to be sure.
import { now } from '../../base';
import { type Approach, approach } from './approach';
import type { Check } from './checks';
import type { Finding, Observation } from './findings';
import type { Member } from './processes';
import { Subject, type Target } from './subject';
import { forTime, watch } from './watch';

export interface Trial extends Approach, Observation {
  /** The processes when the check began. */
  members: Member[];
  /** The screen at the end. */
  lines: string[];
  /** How long the check watched, in milliseconds. */
  time: number;
  traced: boolean;
}

const NOTHING: Observation = { course: '', findings: [] };
const MOST_RUNS = 3;
/** How much longer than the check an untouched run is watched. */
const MARGIN = 1000;

async function run(target: Target, trace: boolean, act: Check['run']): Promise<Trial> {
  const subject = await Subject.start(target, trace);
  try {
    const way = await approach(subject, target);
    subject.begin();
    const [{ members, traced }, start] = [subject, now()];
    const seen = way.obstacle === undefined ? await act(subject) : NOTHING;
    return { ...way, ...seen, members, traced, lines: subject.lines, time: now() - start };
  } finally {
    await subject.job.close();
  }
}

/** Drops the findings that say only what the program does anyway. */
async function withoutOwnDoings(target: Target, trial: Trial): Promise<Trial> {
  const doubtful = new Set(trial.findings.filter(({ alsoIn }) => alsoIn));
  if (doubtful.size === 0) return trial;
  const own = new Set<Finding>();
  const control = await run(target, trial.traced, async (untouched) => {
    await watch(untouched, forTime(trial.time + MARGIN), () => {
      for (const one of doubtful) if (one.alsoIn?.(untouched)) own.add(one);
      return own.size === doubtful.size || untouched.inspection.exit !== undefined;
    });
    return NOTHING;
  });
  const findings = trial.findings.filter((one) =>
    control.obstacle === undefined ? !own.has(one) : !doubtful.has(one),
  );
  if (findings.length === trial.findings.length) return trial;
  const course = `${trial.course} It also moves on by itself within that time, without any ^Z, so the effect of the stop is not known.`;
  return { ...trial, course, findings };
}

async function withoutRefuted(target: Target, trial: Trial): Promise<Trial> {
  const findings: Finding[] = [];
  for (const one of trial.findings) {
    let refuted = false;
    const { refutedBy } = one;
    if (refutedBy) {
      await run(target, trial.traced, async (fresh) => {
        refuted = await refutedBy(fresh);
        return NOTHING;
      });
    }
    if (!refuted) findings.push(one);
  }
  return { ...trial, findings };
}

export async function tryCheck({ run: act }: Check, target: Target): Promise<Trial> {
  let trial = await run(target, true, act);
  // A set-uid program has no privileges under a tracer, and a debugger cannot work under one.
  if (trial.traced && trial.failedToStart) trial = await run(target, false, act);
  for (let runs = 1; trial.unlucky && runs < MOST_RUNS; runs++)
    trial = await run(target, trial.traced, act);
  return withoutOwnDoings(target, await withoutRefuted(target, trial));
}
