// The checks that may end a program, and the judging of what it leaves behind.
import type { SignalName } from '../../testing';
import { describeExit } from '../../testing/inspection';
import * as findings from './findings';
import type { Finding, Moment, Observation } from './findings';
import { stillRunning, tryKey } from './keys';
import { isWrapperShell, type Member } from './processes';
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
  const leader = subject.seen.get(subject.job.pid);
  if (!leader || !isWrapperShell(leader) || subject.seen.size === 1) return [];
  const finding = findings.wrapperShell(leader, signal === 'SIGTSTP' ? 'stops' : 'dies');
  return [
    certain ? finding : { ...finding, refutedBy: (fresh) => failsWithoutShell(fresh, signal) },
  ];
}

/** Judges a program that has ended; `undefined` if it has not. */
export async function judgeExit(subject: Subject): Promise<Observation | undefined> {
  const { inspection } = subject;
  const { exit } = inspection;
  if (!exit) return undefined;
  await watch(subject, SAME_MOMENT, () => inspection.finished);
  const pids = subject.members.map(({ pid }) => pid);
  await watch(subject, CLEAN_UP, () => inspection.finished);
  // On a loaded machine our look can come after they have gone.
  const survivors = (pids.length > 0 ? pids : inspection.outlivers).map((pid) =>
    subject.seen.get(pid),
  );

  const found = terminalFaults(subject, 'after it ended');
  const elsewhere = anyElsewhere(subject, survivors);
  if (survivors.length > 0)
    found.push(findings.endedFirst(survivors, inspection.wroteAfterExit, elsewhere));
  if (exit.signal && !elsewhere && found.length > 0)
    found.push(...blameShell(subject, exit.signal, survivors.length > 0));
  return { course: `It ${describeExit(exit)}.`, findings: found };
}

export async function interrupt(subject: Subject, key: '^C' | '^\\'): Promise<Observation> {
  const { inspection } = subject;
  const crashes = followCrashes(subject);
  const repeats = followRepeats(subject, key === '^C' ? 'SIGINT' : 'SIGQUIT');
  const reaction = await tryKey(subject, key, () => inspection.exit !== undefined);
  if (reaction.obstacle) return { ...reaction, findings: [] };
  const { course, findings: left } = (await judgeExit(subject)) ?? { ...reaction, findings: [] };

  const found = [...crashes(false), ...left, ...repeats()];
  if (reaction.unread) found.unshift(findings.keyUnread(key));
  else if (key === '^C' && inspection.exit?.code === 0) found.push(findings.exitedWithZero);
  const gap = subject.traced ? '' : ' Doubled signals were not looked at: it could not be traced.';
  return { course: course + gap, findings: found };
}

export async function terminate(subject: Subject): Promise<Observation> {
  const crashes = followCrashes(subject);
  // To the group, as `kill %1` sends it.
  subject.job.kill('SIGTERM', { group: true });
  const end = await watch(subject, AFTER_TERM, () => subject.inspection.exit !== undefined);
  const watched = end === 'active' ? AFTER_TERM.limit : AFTER_TERM.resting;
  const ended = await judgeExit(subject);
  return {
    course: ended?.course ?? stillRunning(watched / 1000),
    findings: [...crashes(false), ...(ended?.findings ?? [])],
  };
}

export async function hangUp(subject: Subject): Promise<Observation> {
  const { job, inspection } = subject;
  const crashes = followCrashes(subject);
  await job.hangup();
  await watch(subject, AFTER_HANGUP, () => inspection.finished);
  const idle = (): boolean => !subject.members.some(({ busy }) => busy);
  const spinning = (await watch(subject, forTime(1000, 1000), idle)) !== 'done';
  const survivors = subject.members;
  if (survivors.length > 0) {
    const survived = findings.survivedHangup(survivors, spinning, anyElsewhere(subject, survivors));
    return { course: '', findings: [...crashes(true), survived] };
  }
  const course = `It ${describeExit(await job.waitForEnd())}, and left no process behind.`;
  return { course, findings: crashes(true) };
}
