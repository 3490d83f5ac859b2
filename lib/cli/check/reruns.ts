// One check of one program, with the further runs that it takes to be sure.
import { now } from '../../base';
import { type Readiness, getReady } from './get-ready';
import type { Check } from './checks';
import type { Finding, Observation } from './findings';
import type { Member } from './processes';
import { ProgramRun, type CheckTarget } from './program-run';
import { forTime, watch } from './watch';

export interface Trial extends Readiness, Observation {
  /** The processes when the check began. */
  members: Member[];
  /** The screen at the end. */
  lines: string[];
  /** How long the check watched, in milliseconds. */
  time: number;
  traced: boolean;
}

const NOTHING: Observation = { summary: '', findings: [] };
const MOST_RUNS = 3;
/** How much longer than the check an untouched run is watched. */
const MARGIN = 1000;

async function runOnce(target: CheckTarget, trace: boolean, act: Check['perform']): Promise<Trial> {
  const run = await ProgramRun.start(target, trace);
  try {
    const readiness = await getReady(run, target);
    run.begin();
    const [{ members }, traced, start] = [run, Boolean(run.record.trace), now()];
    const seen = readiness.skipReason === undefined ? await act(run) : NOTHING;
    return { ...readiness, ...seen, members, traced, lines: run.lines, time: now() - start };
  } finally {
    await run.job.close();
  }
}

/** Drops the findings that say only what the program does anyway. */
async function withoutUnrelated(target: CheckTarget, trial: Trial): Promise<Trial> {
  const doubtful = new Set(trial.findings.filter(({ alsoIn }) => alsoIn));
  if (doubtful.size === 0) return trial;
  const own = new Set<Finding>();
  const control = await runOnce(target, trial.traced, async (untouched) => {
    await watch(untouched, forTime(trial.time + MARGIN), () => {
      for (const one of doubtful) if (one.alsoIn?.(untouched)) own.add(one);
      return own.size === doubtful.size || untouched.record.exit !== undefined;
    });
    return NOTHING;
  });
  const findings = trial.findings.filter((one) =>
    control.skipReason === undefined ? !own.has(one) : !doubtful.has(one),
  );
  if (findings.length === trial.findings.length) return trial;
  const summary = `${trial.summary} It also moves on by itself within that time, without any ^Z, so the effect of the stop is not known.`;
  return { ...trial, summary, findings };
}

async function withoutRefuted(target: CheckTarget, trial: Trial): Promise<Trial> {
  const findings: Finding[] = [];
  for (const one of trial.findings) {
    let refuted = false;
    const { refutedBy } = one;
    if (refutedBy) {
      await runOnce(target, trial.traced, async (fresh) => {
        refuted = await refutedBy(fresh);
        return NOTHING;
      });
    }
    if (!refuted) findings.push(one);
  }
  return { ...trial, findings };
}

export async function tryCheck({ perform }: Check, target: CheckTarget): Promise<Trial> {
  let trial = await runOnce(target, true, perform);
  // A set-uid program has no privileges under a tracer, and a debugger cannot work under one: execve(2), ptrace(2).
  if (trial.traced && trial.failedToStart) trial = await runOnce(target, false, perform);
  for (let runs = 1; trial.inconclusive && runs < MOST_RUNS; runs++)
    trial = await runOnce(target, trial.traced, perform);
  return withoutUnrelated(target, await withoutRefuted(target, trial));
}
