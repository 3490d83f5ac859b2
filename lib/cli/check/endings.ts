// The checks that may end a program, and the judging of what it leaves behind.
import type { SignalName } from '../../testing';
import { describeExit } from '../../testing/inspection';
import * as findings from './findings';
import type { Finding, Moment, Observation } from './findings';
import { stillRunning, tryKey } from './keys';
import { isLaunchHelper, isWrapperShell, type Member } from './processes';
import { followCrashes, followRepeats } from './signals';
import type { ScreenMode, Subject } from './subject';
import { forTime, type Patience, watch } from './watch';

/** A child that dies of the same signal as its wrapper is gone by then. */
const SAME_MOMENT = forTime(100, 2000);
/** For processes that have outlived their wrapper. */
const CLEAN_UP = forTime(3000);
const AFTER_TERM: Patience = { resting: 3000, blind: 5000, limit: 10_000 };
const AFTER_HANGUP: Patience = { resting: 3000, blind: 3000, limit: 5000, most: 8000 };

export const anyElsewhere = ({ job }: Subject, members: (Member | undefined)[]): boolean =>
  members.some((one) => one && one.pgid !== job.pgid);

/** What is left changed on the terminal, but for the screen modes that are `known` already. */
export function terminalFaults(
  subject: Subject,
  moment: Moment,
  known: ScreenMode[] = [],
): Finding[] {
  const screen = subject.screenModes().filter((mode) => !known.includes(mode));
  const modes = subject.changedModes();
  return [
    ...(modes.length > 0 ? [findings.modesLeft(moment, modes)] : []),
    ...(screen.length > 0 ? [findings.screenLeft(moment, screen)] : []),
  ];
}

/** Whether the terminal is left changed even if the shell is spared the signal. */
async function failsWithoutShell(fresh: Subject, signal: SignalName): Promise<boolean> {
  const others = (): Member[] =>
    fresh.members.filter(({ pid, state }) => pid !== fresh.job.pid && state === 'running');
  for (const one of others()) fresh.signal(one, signal);
  await watch(fresh, CLEAN_UP, () => others().length === 0);
  await fresh.look();
  return terminalFaults(fresh, 'after it ended').length > 0;
}

/** Blames the job's leader for what `signal` has led to, if it is a shell that only runs others. */
export function blameShell(subject: Subject, signal: SignalName, certain = false): Finding[] {
  const leader = subject.first;
  const alone = [...subject.seen.values()].every((one) => one === leader || one.detached);
  if (!leader || !isWrapperShell(leader) || alone) return [];
  const finding = findings.wrapperShell(leader, signal === 'SIGTSTP' ? 'stops' : 'dies');
  return [
    certain ? finding : { ...finding, refutedBy: (fresh) => failsWithoutShell(fresh, signal) },
  ];
}

/** Judges the processes outside the session, once the program has ended. */
async function judgeDetached(subject: Subject): Promise<Finding[]> {
  await watch(subject, CLEAN_UP, () => subject.detached.length === 0);
  return subject.detached.length > 0 ? [findings.leftDetached(subject.detached)] : [];
}

/** Judges a program that has ended; `undefined` if it has not. */
export async function judgeExit(subject: Subject): Promise<Observation | undefined> {
  const { inspection } = subject;
  const { exit } = inspection;
  if (!exit) return undefined;
  await watch(subject, SAME_MOMENT, () => inspection.vacated);
  const pids = subject.members.map(({ pid }) => pid);
  await watch(subject, CLEAN_UP, () => inspection.vacated);
  // On a loaded machine our look can come after they have gone.
  const survivors = (pids.length > 0 ? pids : inspection.outlivers).map((pid) =>
    subject.seen.get(pid),
  );

  const found = terminalFaults(subject, 'after it ended');
  const elsewhere = anyElsewhere(subject, survivors);
  if (survivors.length > 0)
    found.push({
      ...findings.endedFirst(survivors, inspection.wroteAfterExit, elsewhere),
      launcher: subject.first,
    });
  if (exit.signal && !elsewhere && found.length > 0)
    found.push(...blameShell(subject, exit.signal, survivors.length > 0));
  found.push(...(await judgeDetached(subject)));
  return { course: `It ${describeExit(exit)}.`, findings: found };
}

/** The program, if a child of it has died by SIGINT, so that it had a death to pass on. */
function launcherOfInterrupted({
  traced,
  inspection,
  seen,
  job,
  first,
}: Subject): Member | undefined {
  const deaths = traced ? inspection.trace('check').deaths : [];
  const any = deaths.some(
    ({ pid, signal }) => signal === 'SIGINT' && seen.get(pid)?.ppid === job.pid,
  );
  return any ? first : undefined;
}

export async function interrupt(subject: Subject, key: '^C' | '^\\'): Promise<Observation> {
  const { inspection } = subject;
  const crashes = followCrashes(subject);
  const repeats = followRepeats(subject, key === '^C' ? 'SIGINT' : 'SIGQUIT');
  const reaction = await tryKey(subject, key, () => inspection.exit !== undefined);
  if (reaction.obstacle) return { ...reaction, findings: [] };
  const { course, findings: left } = (await judgeExit(subject)) ?? { ...reaction, findings: [] };

  const found = [...crashes(false), ...left, ...repeats()];
  if (reaction.unread) found.unshift(findings.keyUnread(key, reaction.keyboard));
  else if (key === '^C' && inspection.exit?.code === 0)
    found.push({ ...findings.exitedWithZero, launcher: launcherOfInterrupted(subject) });
  const gap = subject.traced ? '' : ' Doubled signals were not looked at: it could not be traced.';
  return { course: course + gap, findings: found };
}

/** Sends SIGTERM to the group, as `kill %1` does, or else to the first process alone. */
export async function terminate(subject: Subject, group: boolean): Promise<Observation> {
  const crashes = followCrashes(subject);
  subject.job.kill('SIGTERM', { group });
  const end = await watch(subject, AFTER_TERM, () => subject.inspection.exit !== undefined);
  const watched = end === 'active' ? AFTER_TERM.limit : AFTER_TERM.resting;
  const ended = await judgeExit(subject);
  return {
    course: ended?.course ?? stillRunning(watched / 1000),
    findings: [...crashes(false), ...(ended?.findings ?? [])],
  };
}

/** Whether any process of the session runs on after a SIGTERM to the whole job. */
async function survivesTermToGroup(fresh: Subject): Promise<boolean> {
  fresh.job.kill('SIGTERM', { group: true });
  return (await watch(fresh, CLEAN_UP, () => fresh.inspection.vacated)) !== 'done';
}

export async function terminateFirst(subject: Subject): Promise<Observation> {
  const { job, inspection, lasting } = subject;
  const seen = await terminate(subject, false);
  const trace = subject.traced ? inspection.trace('check') : undefined;
  // From before the signal, when each still had its parent.
  const missed = lasting.filter(
    (one) =>
      one.pid !== job.pid &&
      !isLaunchHelper(one) &&
      !trace?.count(one.pid, 'SIGTERM') &&
      subject.members.some(({ pid }) => pid === one.pid),
  );
  const top = missed.find(({ ppid }) => !missed.some(({ pid }) => pid === ppid));
  if (!top) return seen;
  const parent = subject.seen.get(top.ppid) ?? subject.first;
  const finding = { ...findings.notPassedOn(missed, parent), refutedBy: survivesTermToGroup };
  return { ...seen, findings: [...seen.findings, finding] };
}

export async function hangUp(subject: Subject): Promise<Observation> {
  const { job, inspection } = subject;
  const crashes = followCrashes(subject);
  await job.hangup();
  await watch(subject, AFTER_HANGUP, () => inspection.vacated);
  const idle = (): boolean => !subject.members.some(({ busy }) => busy);
  const spinning = (await watch(subject, forTime(1000, 1000), idle)) !== 'done';
  const survivors = subject.members;
  const detached = inspection.exit ? await judgeDetached(subject) : [];
  if (survivors.length > 0) {
    const survived = findings.survivedHangup(survivors, spinning, anyElsewhere(subject, survivors));
    return { course: '', findings: [...crashes(true), survived, ...detached] };
  }
  const ended = `It ${describeExit(await job.waitForExit())}`;
  const gap = subject.followed ? '' : ' Processes that leave its session cannot be followed here.';
  const course = detached.length > 0 ? `${ended}.` : `${ended}, and left no process behind.${gap}`;
  return { course, findings: [...crashes(true), ...detached] };
}
