// The checks that type ^Z.
import type { Termios } from '../../termios';
import { anyElsewhere, blameShell, judgeExit, terminalFaults } from './endings';
import * as findings from './findings';
import type { Finding, Observation } from './findings';
import { type Reaction, tryKey } from './keys';
import {
  isInteractiveShell,
  isLaunchHelper,
  isRelay,
  type Member,
  nameOf,
  namesOf,
} from './processes';
import { followCrashes } from './signals';
import type { ScreenMode, Subject } from './subject';
import { type Patience, waitsForStoppedChild, watch } from './watch';

const IN_BACKGROUND: Patience = { resting: 200, blind: 500, limit: 1500 };
const AFTER_FG: Patience = { resting: 250, blind: 600, limit: 3000 };
/** What a program is given on top before something counts as not back. */
const LAST_CHANCE: Patience = { resting: 1000, blind: 1000, limit: 2000 };

/** The program as it was before the key. */
interface Before {
  modes: Termios;
  screen: ScreenMode[];
  lasting: Member[];
  stopped: Set<number>;
  handedTo: number | undefined;
}

const running = (subject: Subject): Member[] =>
  subject.members.filter(
    (one) =>
      one.state === 'running' && !isLaunchHelper(one) && !waitsForStoppedChild(subject, one.pid),
  );

const newlyStopped = ({ members }: Subject, before: Before): Member[] =>
  members.filter(({ pid, state }) => state === 'stopped' && !before.stopped.has(pid));

const leaderStopped = (subject: Subject): boolean =>
  subject.job.state === 'stopped' || waitsForStoppedChild(subject, subject.job.pid);

const isSettled = (subject: Subject): boolean =>
  subject.job.state === 'exited' || (leaderStopped(subject) && running(subject).length === 0);

function partlyStopped(subject: Subject): Finding {
  const awake = running(subject);
  const launcher = awake.find(({ pid }) =>
    subject.members.some(({ ppid, state }) => ppid === pid && state === 'stopped'),
  );
  return { ...findings.partlyStopped(awake, anyElsewhere(subject, awake)), launcher };
}

/** Judges a program that has ended, or has lost a process, since the key. */
async function judgeLoss(
  subject: Subject,
  before: Before,
  step: string,
): Promise<Observation | undefined> {
  const ended = await judgeExit(subject);
  const { exit } = subject.inspection;
  if (ended) {
    const alsoIn = ({ inspection }: Subject): boolean =>
      inspection.exit?.code === exit?.code && inspection.exit?.signal === exit?.signal;
    return {
      ...ended,
      findings: [{ ...findings.endedAfter(step, 'It'), alsoIn }, ...ended.findings],
    };
  }
  const lives = ({ everyone }: Subject, one: Member): boolean =>
    everyone.some(({ pid }) => pid === one.pid);
  const lost = before.lasting.filter((one) => !lives(subject, one));
  if (lost.length === 0) return undefined;
  // By the executable, since arguments may differ from run to run.
  const alsoIn = (other: Subject): boolean =>
    lost.every(({ program }) =>
      [...other.seen.values()].some((one) => one.program === program && !lives(other, one)),
    );
  return { course: '', findings: [{ ...findings.endedAfter(step, namesOf(lost)), alsoIn }] };
}

/** Judges a job whose leader runs on. */
function judgeRefusal(
  subject: Subject,
  before: Before,
  { raised, unread, keyboard }: Reaction,
): Observation {
  const pass = (course: string): Observation => ({ course, findings: [] });
  const fail = (finding: Finding): Observation => ({ course: '', findings: [finding] });
  const stopped = newlyStopped(subject, before);
  if (unread) return fail(findings.keyUnread('^Z', keyboard));
  // Under a launcher, a shell's own group is not the job's.
  const shells = subject.members.filter(isInteractiveShell);
  const isHome = (group: number | undefined): boolean =>
    group === undefined || shells.some(({ pgid }) => pgid === group);
  const { handedTo } = subject.inspection;
  if (
    stopped.length > 0 &&
    handedTo !== before.handedTo &&
    isHome(handedTo) &&
    before.handedTo !== undefined
  )
    return pass(
      `${namesOf(stopped)} stopped, and the program took the terminal back, as a shell does.`,
    );
  if (stopped.length > 0) return fail(partlyStopped(subject));
  const [shell] = shells;
  if (shell && isHome(before.handedTo))
    return pass(`${nameOf(shell)} is a shell, and rightly does not stop.`);
  const relay = raised ? undefined : subject.members.find(isRelay);
  if (relay) return pass(`${nameOf(relay)} passes the key on to the terminal inside it.`);
  return fail(keyboard ? findings.keyReported('^Z', keyboard) : findings.suspendSwallowed);
}

function notBack(subject: Subject, before: Before): Finding[] {
  const stopped = newlyStopped(subject, before);
  if (stopped.length > 0) return [findings.stoppedAgain(stopped)];
  const present = subject.job.termios();
  const modes = subject.changedModes(before.modes);
  const screen = before.screen.filter((mode) => !subject.screenModes('some').includes(mode));
  const found: Finding[] = [];
  if (modes.length > 0) {
    const alsoIn = (other: Subject): boolean => other.changedModes(present).length === 0;
    found.push({ ...findings.modesNotBack(modes), alsoIn });
  }
  if (screen.length > 0) {
    const alsoIn = (other: Subject): boolean =>
      !screen.some((mode) => other.screenModes('every').includes(mode));
    found.push({ ...findings.screenNotBack(screen), alsoIn });
  }
  return found;
}

/** Sends the stopped job to the background, and returns what it newly does to the terminal there. */
async function visitBackground(subject: Subject): Promise<Finding[]> {
  const known = subject.screenModes();
  await unlessEnded(subject, subject.job.bg());
  await watch(subject, IN_BACKGROUND, () => isSettled(subject));
  return subject.inspection.exit ? [] : terminalFaults(subject, 'in the background', known);
}

/** The job may end at any moment, and then there is nothing to continue. */
const unlessEnded = ({ inspection }: Subject, request: Promise<void>): Promise<void> =>
  request.catch((error: unknown) => (inspection.exit ? undefined : Promise.reject(error as Error)));

async function judgeStop(
  subject: Subject,
  before: Before,
  viaBackground: boolean,
): Promise<Observation> {
  const { job, inspection } = subject;
  // Such a parent has had no chance to run its handler.
  const unlucky = subject.members.some(({ pid }) => waitsForStoppedChild(subject, pid));
  const found = unlucky ? [] : terminalFaults(subject, 'while it was stopped');
  const cause = found.length > 0 ? blameShell(subject, 'SIGTSTP') : [];
  if (running(subject).length > 0) found.push(partlyStopped(subject));

  // As bash and zsh do.
  if (!unlucky) job.configure({ stty: inspection.initialTermios.save() });
  if (viaBackground && !unlucky) found.push(...(await visitBackground(subject)));
  const step = inspection.exit && viaBackground ? 'bg' : viaBackground ? 'bg and fg' : 'fg';
  await unlessEnded(subject, job.fg());
  const over = (): boolean => job.state === 'exited';
  await watch(subject, AFTER_FG, over);
  if (!over() && notBack(subject, before).length > 0)
    await watch(subject, LAST_CHANCE, () => over() || notBack(subject, before).length === 0);

  const loss = await judgeLoss(subject, before, step);
  const after = [...(loss?.findings ?? []), ...(over() ? [] : notBack(subject, before))];
  const stayed =
    after.length > 0
      ? `It stopped, and was continued by ${step}.`
      : `It stopped, and went on after ${step}.`;
  const gap = unlucky
    ? ' A parent was waiting in vfork for a stopped child, so what it does with the terminal during a stop is not known.'
    : '';
  return {
    course: (over() ? `It stopped. ${loss?.course}` : stayed) + gap,
    findings: [...found, ...after, ...cause],
    unlucky,
  };
}

export async function suspend(subject: Subject, viaBackground: boolean): Promise<Observation> {
  const before: Before = {
    modes: subject.job.termios(),
    screen: subject.screenModes('every'),
    lasting: subject.lasting,
    stopped: new Set(
      subject.members.filter(({ state }) => state === 'stopped').map(({ pid }) => pid),
    ),
    handedTo: subject.inspection.handedTo,
  };
  const crashes = followCrashes(subject);
  const reaction = await tryKey(subject, '^Z', () => isSettled(subject));
  if (reaction.obstacle) return { ...reaction, findings: [] };
  let seen: Observation | undefined;
  if (leaderStopped(subject)) seen = await judgeStop(subject, before, viaBackground);
  else if (subject.inspection.exit) seen = await judgeLoss(subject, before, '^Z');
  seen ??= judgeRefusal(subject, before, reaction);
  return { ...seen, findings: [...crashes(false), ...seen.findings] };
}
