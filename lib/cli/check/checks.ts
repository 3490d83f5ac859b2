import { describeExit } from '../../testing/inspection';
import * as findings from './findings';
import type { Finding, Moment } from './findings';
import type { Subject } from './subject';

/** What a check saw: the plain course of events, and what was wrong with it. */
export interface Observation {
  course: string;
  findings: Finding[];
}

export interface Check {
  id: string;
  title: string;
  run: (subject: Subject) => Promise<Observation>;
}

// All in milliseconds.
/** A program that is quiet for so long after a key or a signal has finished reacting. */
const REACTION = 1000;
/** The longest that any reaction may take. */
const LIMIT = 5000;
/** A child that dies of the same signal as its wrapper is gone within this much quiet. */
const SAME_MOMENT = 100;
/** How long processes may take to end after a hang-up or after their wrapper. */
const CLEAN_UP = 3000;

/** What is left changed on the terminal, but for the screen modes that are `known` already. */
async function terminalFaults(
  subject: Subject,
  moment: Moment,
  known: string[] = [],
): Promise<Finding[]> {
  const screen = (await subject.changedScreen()).filter((mode) => !known.includes(mode));
  const modes = subject.changedModes();
  return [
    ...(modes.length > 0 ? [findings.modesLeft(moment, modes)] : []),
    ...(screen.length > 0 ? [findings.screenLeft(moment, screen)] : []),
  ];
}

/** Judges a program that has ended; `undefined` if it has not. */
async function judgeExit(subject: Subject): Promise<Observation | undefined> {
  if (!subject.inspection.exit) return undefined;
  await subject.settle(SAME_MOMENT, REACTION, () => subject.inspection.finished);
  const survivors = subject.members();
  if (survivors.length > 0) await subject.within(CLEAN_UP, () => subject.inspection.finished);
  return {
    course: `It ${describeExit(subject.inspection.exit)}.`,
    findings: [
      ...(await terminalFaults(subject, 'after it ended')),
      ...(survivors.length > 0 ? [findings.wrapperEndedFirst(survivors)] : []),
    ],
  };
}

async function judgeEnding(subject: Subject): Promise<Observation> {
  await subject.settle(REACTION, LIMIT, () => subject.job.state === 'exited');
  return (await judgeExit(subject)) ?? { course: 'It went on running.', findings: [] };
}

async function interrupt(subject: Subject): Promise<Observation> {
  await subject.job.press('^C');
  const observation = await judgeEnding(subject);
  if (subject.inspection.exit?.code === 0) observation.findings.push(findings.exitedWithZero);
  return observation;
}

/** Sends the stopped job to the background, and returns what it newly does to the terminal there. */
async function visitBackground(subject: Subject): Promise<Finding[]> {
  const before = await subject.changedScreen();
  await subject.job.bg();
  await subject.settle(REACTION / 2, REACTION * 2, () => subject.job.state !== 'running');
  return terminalFaults(subject, 'in the background', before);
}

async function suspend(subject: Subject, viaBackground: boolean): Promise<Observation> {
  const { job, inspection } = subject;
  const own = job.termios();
  const running = (): ReturnType<Subject['members']> =>
    subject.members().filter(({ state }) => state === 'running');
  const stopped = (): number => subject.members().length - running().length;
  const stoppedBefore = stopped();

  await job.press('^Z');
  await subject.settle(
    REACTION,
    LIMIT,
    () => job.state === 'exited' || (job.state === 'stopped' && running().length === 0),
  );
  await inspection.sync();
  const ended = await judgeExit(subject);
  if (ended) return ended;
  if (job.state !== 'stopped') {
    const finding =
      stopped() > stoppedBefore ? findings.partlyStopped(running()) : findings.suspendSwallowed;
    return { course: '', findings: [finding] };
  }

  const found = await terminalFaults(subject, 'while it was stopped');
  if (running().length > 0) found.push(findings.partlyStopped(running()));
  // As bash and zsh do.
  job.configure({ stty: inspection.initialTermios.save() });
  if (viaBackground) found.push(...(await visitBackground(subject)));

  const back = (): boolean => subject.changedModes(own).length === 0;
  // The job may end at any moment, and then there is nothing to bring back.
  await job
    .fg()
    .catch((error: unknown) => (inspection.exit ? undefined : Promise.reject(error as Error)));
  await subject.settle(REACTION, LIMIT, () => job.state === 'exited' || back());
  const last = await judgeExit(subject);
  if (!last && !back()) found.push(findings.modesNotBack(subject.changedModes(own)));
  const course = `It stopped, and went on after ${viaBackground ? 'bg and fg' : 'fg'}.`;
  return {
    course: last ? `It stopped. ${last.course}` : course,
    findings: [...found, ...(last?.findings ?? [])],
  };
}

async function hangUp(subject: Subject): Promise<Observation> {
  const { job, inspection } = subject;
  await job.hangup();
  await subject.within(CLEAN_UP, () => subject.inspection.finished);
  const idle = (): boolean => !inspection.processes().some(({ busy }) => busy);
  const spinning = !(await subject.within(REACTION, idle));
  const survivors = inspection.processes();
  if (survivors.length > 0)
    return { course: '', findings: [findings.survivedHangup(survivors, spinning)] };
  return {
    course: `It ${describeExit(await job.waitForExit())}, and left no process behind.`,
    findings: [],
  };
}

export const CHECKS: Check[] = [
  { id: 'intr', title: '^C', run: interrupt },
  {
    id: 'quit',
    title: '^\\',
    run: async (subject) => {
      await subject.job.press('^\\');
      return judgeEnding(subject);
    },
  },
  { id: 'susp-fg', title: '^Z, fg', run: (subject) => suspend(subject, false) },
  { id: 'susp-bg', title: '^Z, bg', run: (subject) => suspend(subject, true) },
  {
    id: 'term',
    title: 'SIGTERM',
    run: (subject) => {
      // To the group, as `kill %1` sends it.
      subject.job.kill('SIGTERM', { group: true });
      return judgeEnding(subject);
    },
  },
  { id: 'hangup', title: 'hang-up', run: hangUp },
];
