// The checks that type ^Z.
import type { Termios } from '../../termios';
import { anyElsewhere, blameShell, judgeExit, terminalFaults } from './exit-checks';
import * as findings from './findings';
import type { Finding, Observation } from './findings';
import { type Reaction, tryKey } from './try-key';
import type { Member } from './processes';
import { isInteractiveShell, isLaunchHelper, isRelay, nameOf, namesOf } from './processes';
import { followCrashes } from './crashes-and-repeats';
import type { ScreenMode, ProgramRun } from './program-run';
import { type WatchLimits, waitsForStoppedChild, watch } from './watch';

const IN_BACKGROUND: WatchLimits = { quiet: 200, fallback: 500, limit: 1500 };
const AFTER_FG: WatchLimits = { quiet: 250, fallback: 600, limit: 3000 };
/** What a program is given on top before something counts as not back. */
const LAST_CHANCE: WatchLimits = { quiet: 1000, fallback: 1000, limit: 2000 };

/** The program as it was before the key. */
interface Before {
  settings: Termios;
  screen: ScreenMode[];
  lasting: Member[];
  stopped: Set<number>;
  foreground: ProgramRun['record']['foreground'];
}

const running = (run: ProgramRun): Member[] =>
  run.members.filter(
    (one) => one.state === 'running' && !isLaunchHelper(one) && !waitsForStoppedChild(run, one.pid),
  );

const newlyStopped = ({ members }: ProgramRun, before: Before): Member[] =>
  members.filter(({ pid, state }) => state === 'stopped' && !before.stopped.has(pid));

const leaderStopped = (run: ProgramRun): boolean =>
  run.job.state === 'stopped' || waitsForStoppedChild(run, run.job.pid);

const isSettled = (run: ProgramRun): boolean =>
  run.job.state === 'exited' || (leaderStopped(run) && running(run).length === 0);

function partlyStopped(run: ProgramRun): Finding {
  const awake = running(run);
  const launcher = awake.find(({ pid }) =>
    run.members.some(({ ppid, state }) => ppid === pid && state === 'stopped'),
  );
  return { ...findings.partlyStopped(awake, anyElsewhere(run, awake)), launcher };
}

/** Judges a program that has ended, or has lost a process, since the key. */
async function judgeLoss(
  run: ProgramRun,
  before: Before,
  step: string,
): Promise<Observation | undefined> {
  const ended = await judgeExit(run);
  const { exit } = run.record;
  if (ended) {
    const alsoIn = ({ record }: ProgramRun): boolean =>
      record.exit?.code === exit?.code && record.exit?.signal === exit?.signal;
    const finding = { ...findings.endedAfter(step, 'It'), alsoIn };
    return { ...ended, findings: [finding, ...ended.findings] };
  }
  const lost = before.lasting.filter((one) => !run.lives(one));
  if (lost.length === 0) return undefined;
  // By the executable, since arguments may differ from run to run.
  const alsoIn = (other: ProgramRun): boolean =>
    lost.every(({ program }) =>
      [...other.seen.values()].some((one) => one.program === program && !other.lives(one)),
    );
  return { summary: '', findings: [{ ...findings.endedAfter(step, namesOf(lost)), alsoIn }] };
}

/** Judges a job whose leader runs on. */
function judgeNoStop(
  run: ProgramRun,
  before: Before,
  { raised, unread, keyboard }: Reaction,
): Observation {
  const pass = (summary: string): Observation => ({ summary, findings: [] });
  const fail = (finding: Finding): Observation => ({ summary: '', findings: [finding] });
  const stopped = newlyStopped(run, before);
  if (unread) return fail(findings.keyUnread('^Z', keyboard));
  // Under a launcher, a shell's own group is not the job's.
  const shells = run.members.filter(isInteractiveShell);
  const isHome = (group: Before['foreground']): boolean =>
    typeof group !== 'number' || shells.some(({ pgid }) => pgid === group);
  const { foreground } = run.record;
  const hasMoved = typeof before.foreground === 'number' && foreground !== before.foreground;
  if (stopped.length > 0 && hasMoved && isHome(foreground))
    return pass(
      `${namesOf(stopped)} stopped, and the program took the terminal back, as a shell does.`,
    );
  if (stopped.length > 0) return fail(partlyStopped(run));
  const [shell] = shells;
  if (shell && isHome(before.foreground))
    return pass(`${nameOf(shell)} is a shell, and rightly does not stop.`);
  const relay = raised ? undefined : run.members.find(isRelay);
  if (relay) return pass(`${nameOf(relay)} passes the key on to the terminal inside it.`);
  return fail(keyboard ? findings.keyReported('^Z', keyboard) : findings.suspendSwallowed);
}

function notBack(run: ProgramRun, before: Before): Finding[] {
  const stopped = newlyStopped(run, before);
  if (stopped.length > 0) return [findings.stoppedAgain(stopped)];
  const present = run.job.termios();
  const settings = run.changedSettings(before.settings);
  const screen = before.screen.filter((mode) => !run.screenModes('some').includes(mode));
  const found: Finding[] = [];
  if (settings.length > 0) {
    const alsoIn = (other: ProgramRun): boolean => other.changedSettings(present).length === 0;
    found.push({ ...findings.settingsNotBack(settings), alsoIn });
  }
  if (screen.length > 0) {
    const alsoIn = (other: ProgramRun): boolean =>
      !screen.some((mode) => other.screenModes('every').includes(mode));
    found.push({ ...findings.screenNotBack(screen), alsoIn });
  }
  return found;
}

/** Sends the stopped job to the background, and returns what it newly does to the terminal there. */
async function visitBackground(run: ProgramRun): Promise<Finding[]> {
  const known = run.screenModes();
  await unlessEnded(run, run.job.bg());
  await watch(run, IN_BACKGROUND, () => isSettled(run));
  return run.record.exit ? [] : terminalFaults(run, 'in the background', known);
}

/** The job may end at any moment, and then there is nothing to continue. */
const unlessEnded = ({ record }: ProgramRun, request: Promise<void>): Promise<void> =>
  request.catch((error: unknown) => (record.exit ? undefined : Promise.reject(error as Error)));

async function judgeStop(
  run: ProgramRun,
  before: Before,
  viaBackground: boolean,
): Promise<Observation> {
  const { job, inspection, record } = run;
  // Such a parent has had no chance to run its handler: vfork(2).
  const inconclusive = run.members.some(({ pid }) => waitsForStoppedChild(run, pid));
  const found = inconclusive ? [] : terminalFaults(run, 'while it was stopped');
  const cause = found.length > 0 ? blameShell(run, 'SIGTSTP') : [];
  if (running(run).length > 0) found.push(partlyStopped(run));

  // As bash and zsh do.
  if (!inconclusive) job.configure({ stty: inspection.initialTermios.save() });
  if (viaBackground && !inconclusive) found.push(...(await visitBackground(run)));
  const step = record.exit && viaBackground ? 'bg' : viaBackground ? 'bg and fg' : 'fg';
  await unlessEnded(run, job.fg());
  const over = (): boolean => job.state === 'exited';
  await watch(run, AFTER_FG, over);
  if (!over() && notBack(run, before).length > 0)
    await watch(run, LAST_CHANCE, () => over() || notBack(run, before).length === 0);

  const loss = await judgeLoss(run, before, step);
  const after = [...(loss?.findings ?? []), ...(over() ? [] : notBack(run, before))];
  const stayed = `It stopped, and ${after.length > 0 ? 'was continued by' : 'went on after'} ${step}.`;
  const gap = inconclusive
    ? ' A parent was waiting in vfork for a stopped child, so what it does with the terminal during a stop is not known.'
    : '';
  return {
    summary: (over() ? `It stopped. ${loss?.summary}` : stayed) + gap,
    findings: [...found, ...after, ...cause],
    inconclusive,
  };
}

export async function checkSuspend(run: ProgramRun, viaBackground: boolean): Promise<Observation> {
  const before: Before = {
    settings: run.job.termios(),
    screen: run.screenModes('every').filter((mode) => findings.HELD.includes(mode)),
    lasting: run.lasting,
    stopped: new Set(run.members.filter(({ state }) => state === 'stopped').map(({ pid }) => pid)),
    foreground: run.record.foreground,
  };
  const crashes = followCrashes(run);
  const reaction = await tryKey(run, '^Z', () => isSettled(run));
  if (reaction.skipReason) return { ...reaction, findings: [] };
  let seen: Observation | undefined;
  if (leaderStopped(run)) seen = await judgeStop(run, before, viaBackground);
  else if (run.record.exit) seen = await judgeLoss(run, before, '^Z');
  seen ??= judgeNoStop(run, before, reaction);
  return { ...seen, findings: [...crashes(false), ...seen.findings] };
}
