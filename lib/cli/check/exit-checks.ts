// The checks that may end a program, and the judging of what it leaves behind.
import type { SignalName } from '../../testing';
import { describeExit } from '../../testing/inspection';
import * as findings from './findings';
import type { Finding, Phase, Observation } from './findings';
import { stillRunning, tryKey } from './try-key';
import { isLaunchHelper, isWrapperShell, type Member } from './processes';
import { followCrashes, followRepeats } from './crashes-and-repeats';
import type { ScreenMode, ProgramRun } from './program-run';
import { forTime, type WatchLimits, watch } from './watch';

/** A child that dies of the same signal as its wrapper is gone by then. */
const SAME_MOMENT = forTime(100, 2000);
/** For processes that have outlived their wrapper. */
const CLEAN_UP = forTime(3000);
const AFTER_TERM: WatchLimits = { quiet: 3000, fallback: 5000, limit: 10_000 };
const AFTER_HANGUP: WatchLimits = { quiet: 3000, fallback: 3000, limit: 5000, wall: 8000 };

export const anyElsewhere = ({ job }: ProgramRun, members: (Member | undefined)[]): boolean =>
  members.some((one) => one && one.pgid !== job.pgid);

/** What is left changed on the terminal, but for the screen modes that are `known` already. */
export function terminalFaults(run: ProgramRun, phase: Phase, known: ScreenMode[] = []): Finding[] {
  const screen = run.screenModes().filter((mode) => !known.includes(mode));
  const settings = run.changedSettings();
  return [
    ...(settings.length > 0 ? [findings.settingsLeft(phase, settings)] : []),
    // Bold text alone harms no shell.
    ...(screen.some((mode) => mode !== 'bold') ? [findings.screenLeft(phase, screen)] : []),
  ];
}

/** Whether the terminal is left changed even if the shell is spared the signal. */
async function failsWithoutShell(fresh: ProgramRun, signal: SignalName): Promise<boolean> {
  const others = (): Member[] =>
    fresh.members.filter(({ pid, state }) => pid !== fresh.job.pid && state === 'running');
  for (const one of others()) fresh.signal(one, signal);
  await watch(fresh, CLEAN_UP, () => others().length === 0);
  await fresh.sample();
  return terminalFaults(fresh, 'after it ended').length > 0;
}

/** Blames the job's leader for what `signal` has led to, if it is a shell that only runs others. */
export function blameShell(run: ProgramRun, signal: SignalName, certain = false): Finding[] {
  const leader = run.first;
  const alone = [...run.seen.values()].every((one) => one === leader || one.detached);
  if (!leader || !isWrapperShell(leader) || alone) return [];
  const finding = findings.wrapperShell(leader, signal === 'SIGTSTP' ? 'stops' : 'dies');
  return [
    certain ? finding : { ...finding, refutedBy: (fresh) => failsWithoutShell(fresh, signal) },
  ];
}

/** Judges the processes outside the session, once the program has ended. */
async function judgeDetached(run: ProgramRun): Promise<Finding[]> {
  await watch(run, CLEAN_UP, () => run.detached.length === 0);
  return run.detached.length > 0 ? [findings.leftDetached(run.detached)] : [];
}

/** Judges a program that has ended; `undefined` if it has not. */
export async function judgeExit(run: ProgramRun): Promise<Observation | undefined> {
  const { record } = run;
  const { exit } = record;
  if (!exit) return undefined;
  await watch(run, SAME_MOMENT, () => record.sessionEmpty);
  const pids = run.members.map(({ pid }) => pid);
  await watch(run, CLEAN_UP, () => record.sessionEmpty);
  // On a loaded machine our sample can come after they have gone.
  const survivors = (pids.length > 0 ? pids : record.survivorPids).map((pid) => run.seen.get(pid));

  const found = terminalFaults(run, 'after it ended');
  const elsewhere = anyElsewhere(run, survivors);
  if (survivors.length > 0)
    found.push({
      ...findings.endedFirst(survivors, record.output.end > record.outputAtExit, elsewhere),
      launcher: run.first,
    });
  if (exit.signal && !elsewhere && found.length > 0)
    found.push(...blameShell(run, exit.signal, survivors.length > 0));
  found.push(...(await judgeDetached(run)));
  return { summary: `It ${describeExit(exit)}.`, findings: found };
}

/** The program, if a child of it has died by SIGINT, so that it had a death to pass on. */
function launcherOfInterrupted({ record, seen, job, first }: ProgramRun): Member | undefined {
  const any = record.trace?.deaths.some(
    ({ pid, signal }) => signal === 'SIGINT' && seen.get(pid)?.ppid === job.pid,
  );
  return any ? first : undefined;
}

export async function checkInterrupt(run: ProgramRun, key: '^C' | '^\\'): Promise<Observation> {
  const { record } = run;
  const crashes = followCrashes(run);
  const repeats = followRepeats(run, key === '^C' ? 'SIGINT' : 'SIGQUIT');
  const reaction = await tryKey(run, key, () => record.exit !== undefined);
  if (reaction.skipReason) return { ...reaction, findings: [] };
  const { summary, findings: left } = (await judgeExit(run)) ?? { ...reaction, findings: [] };

  const found = [...crashes(false), ...left, ...repeats()];
  if (reaction.unread) found.unshift(findings.keyUnread(key, reaction.keyboard));
  else if (key === '^C' && record.exit?.code === 0)
    found.push({ ...findings.exitedWithZero, launcher: launcherOfInterrupted(run) });
  const gap = record.trace ? '' : ' Doubled signals were not looked at: it could not be traced.';
  return { summary: summary + gap, findings: found };
}

/** Sends SIGTERM to the group, as `kill %1` does, or else to the first process alone. */
export async function checkTerm(run: ProgramRun, group: boolean): Promise<Observation> {
  const crashes = followCrashes(run);
  run.job.kill('SIGTERM', { group });
  const end = await watch(run, AFTER_TERM, () => run.record.exit !== undefined);
  const watched = end === 'active' ? AFTER_TERM.limit : AFTER_TERM.quiet;
  const ended = await judgeExit(run);
  return {
    summary: ended?.summary ?? stillRunning(watched / 1000),
    findings: [...crashes(false), ...(ended?.findings ?? [])],
  };
}

/** Whether any process of the session runs on after a SIGTERM to the whole job. */
async function survivesTermToGroup(fresh: ProgramRun): Promise<boolean> {
  fresh.job.kill('SIGTERM', { group: true });
  return (await watch(fresh, CLEAN_UP, () => fresh.record.sessionEmpty)) !== 'done';
}

export async function checkTermPid(run: ProgramRun): Promise<Observation> {
  const { job, record, lasting } = run;
  const seen = await checkTerm(run, false);
  // From before the signal, when each still had its parent.
  const missed = lasting.filter(
    (one) =>
      one.pid !== job.pid &&
      !isLaunchHelper(one) &&
      !record.trace?.count(one.pid, 'SIGTERM') &&
      run.members.some(({ pid }) => pid === one.pid),
  );
  const top = missed.find(({ ppid }) => !missed.some(({ pid }) => pid === ppid));
  if (!top) return seen;
  const parent = run.seen.get(top.ppid) ?? run.first;
  const finding = { ...findings.notPassedOn(missed, parent), refutedBy: survivesTermToGroup };
  return { ...seen, findings: [...seen.findings, finding] };
}

export async function checkHangUp(run: ProgramRun): Promise<Observation> {
  const { job, record } = run;
  const crashes = followCrashes(run);
  await job.hangup();
  await watch(run, AFTER_HANGUP, () => record.sessionEmpty);
  const idle = (): boolean => !run.members.some(({ busy }) => busy);
  const spinning = (await watch(run, forTime(1000, 1000), idle)) !== 'done';
  const survivors = run.members;
  const detached = record.exit ? await judgeDetached(run) : [];
  if (survivors.length > 0) {
    const survived = findings.survivedHangup(survivors, spinning, anyElsewhere(run, survivors));
    return { summary: '', findings: [...crashes(true), survived, ...detached] };
  }
  const ended = `It ${describeExit(await job.waitForExit())}`;
  const gap = record.descendants
    ? ''
    : ' Processes that leave its session cannot be followed here.';
  const summary = detached.length > 0 ? `${ended}.` : `${ended}, and left no process behind.${gap}`;
  return { summary, findings: [...crashes(true), ...detached] };
}
