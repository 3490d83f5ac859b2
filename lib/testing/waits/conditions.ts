// What a test can wait for.
import { show } from '../../base';
import { describeDifferences, type Difference, type Settings, type Termios } from '../../termios';
import { quote } from '../quote';
import { toJobProcess } from '../session/processes';
import type { Session } from '../session/session';
import type { ExitStatus, JobProcess, Pattern, SignalEvent, SignalName } from '../types';
import { exitCauses, outputCauses, queryCauses, signalCauses, stopCauses } from './explain';
import { describePattern, predicateTest } from './patterns';
import { type Quiet, Rest } from './rest';
import type { Search } from './search';
import type { Condition } from './waits';

export { screen } from './screen-conditions';

/** No event tells of changed settings, so they are read this often, in milliseconds. */
const SETTINGS_INTERVAL = 2;

/** The same for processes, which take longer to read. */
const PROCESS_INTERVAL = 10;

/** A timer of up to a second is waited out. After that much quiet, it is one that only ticks. */
const IDLE: Quiet = { resting: 50, blind: 400, limit: 1000, ticking: 1200, blips: 4 };

export function output(
  session: Session,
  search: Search,
  patterns: Pattern[],
  plain: boolean,
): Condition<NonNullable<ReturnType<Search['find']>>> {
  const { record } = session;
  return {
    goal: () => `to print ${patterns.map(describePattern).join(' or ')}`,
    check: (now) => search.find(now),
    retryIn: () => search.retryIn(),
    hopeless: () => record.finished || record.hungUp,
    causes: () => [
      ...(session.screen.started ? [] : queryCauses(record)),
      ...outputCauses(record, patterns, plain, session.termiosIfOpen()),
    ],
  };
}

export function signal(
  { record }: Session,
  name?: SignalName,
  origin?: SignalEvent['origin'],
): Condition<SignalEvent> {
  return {
    goal: () => `to get ${name ?? 'a signal'}${origin ? ` with origin '${origin}'` : ''}`,
    check: () => record.unread.take(name, origin),
    hopeless: () => record.finished,
    causes: () => signalCauses(record, name),
  };
}

export function stop({ record }: Session): Condition<SignalName> {
  return {
    goal: () => 'to stop',
    check: () => (record.exit ? undefined : record.stoppedBy),
    changes: true,
    hopeless: () => record.exit !== undefined,
    causes: () => stopCauses(record),
  };
}

export function exit({ record }: Session): Condition<ExitStatus> {
  return {
    goal: () => 'to exit',
    check: () => record.exit && { ...record.exit },
    causes: () => exitCauses(record),
  };
}

function describeProcesses(all: JobProcess[]): string {
  const some = all.slice(0, 5).map(({ pid, command }) => `${pid} ${quote(command.slice(0, 60))}`);
  return `${some.join(', ')}${all.length > some.length ? ` and ${all.length - some.length} more` : ''}`;
}

/** The first of the job's processes of which `predicate` is true. */
export function member(session: Session, predicate: unknown): Condition<JobProcess> {
  const { record } = session;
  const [description, test] = predicateTest<JobProcess>('a process', predicate);
  let seen: JobProcess[] = [];
  return {
    goal: () => `to have ${description}`,
    check: (now) => (now ? (seen = session.processes().map(toJobProcess)).find(test) : undefined),
    changes: true,
    retryIn: () => PROCESS_INTERVAL,
    hopeless: () => record.finished,
    causes: () => [
      ...(seen.length > 0 ? [`It has ${describeProcesses(seen)}.`] : []),
      ...(record.descendants
        ? []
        : ['One that has left the session is seen only with `descendants`.']),
    ],
  };
}

export function idle(session: Session): Condition<true> {
  const { record } = session;
  const rest = new Rest(IDLE);
  let [lastSize, cause] = [record.output.end, ''];
  const look = (): boolean => {
    const processes = session.processes();
    const busy = processes.filter((one) => one.busy);
    if (record.output.end > lastSize) cause = 'It keeps writing.';
    else if (busy.length > 0) cause = `Still at work: ${describeProcesses(busy)}.`;
    lastSize = record.output.end;
    return rest.look(processes, busy.length > 0, `${lastSize} ${session.termiosIfOpen()?.save()}`);
  };
  return {
    goal: () => 'to be idle',
    check: (now) => record.finished || (now && !session.closed && look()) || undefined,
    changes: true,
    retryIn: () => PROCESS_INTERVAL,
    causes: () => [
      cause || 'It is quiet, but not yet for long enough, or a timer of its is about to run out.',
    ],
  };
}

function survivors(session: Session): string {
  try {
    return `Still there: ${describeProcesses(session.processes())}.`;
  } catch (error) {
    return `Some are still there. ${(error as Error).message}`;
  }
}

export function end(session: Session): Condition<ExitStatus> {
  const { record } = session;
  return {
    goal: () => 'to end, with all its processes',
    check: () => (record.finished && record.exit ? { ...record.exit } : undefined),
    causes: () => (record.exit ? [survivors(session)] : exitCauses(record)),
  };
}

/** The terminal's settings, once `faults` finds none in them; or with `negated`, once it finds some. */
function termios(
  session: Session,
  goal: string,
  faults: (now: Termios) => Difference[],
  negated = false,
): Condition<Termios> {
  let seen: Difference[] = [];
  return {
    goal: () => goal,
    check: () => {
      const now = session.termiosIfOpen();
      if (now) seen = faults(now);
      return seen.length > 0 === negated ? now : undefined;
    },
    changes: true,
    retryIn: () => SETTINGS_INTERVAL,
    hopeless: () => session.record.finished || session.record.hungUp,
    causes: () => (seen.length > 0 ? [`In its terminal, ${describeDifferences(seen)}.`] : []),
  };
}

export function settings(session: Session, wanted: Settings, negated = false): Condition<Termios> {
  // Now, so that a mistake is no time-out after a hang-up.
  session.initialTermios.with(wanted);
  const goal = `${negated ? 'not ' : ''}to have the settings ${show(wanted)}`;
  return termios(session, goal, (now) => now.with(wanted).diff(now), negated);
}

/** The terminal is as it was at the start; or with `negated`, it is not. */
export function restored(
  session: Session,
  faults: (now: Termios) => Difference[],
  screenToo: boolean,
  negated: boolean,
): Condition<true> {
  const what = `the terminal's settings${screenToo ? ` ${negated ? 'or' : 'and'} the screen's modes` : ''}`;
  const settings = termios(
    session,
    `to ${negated ? 'change' : 'restore'} ${what}`,
    faults,
    negated,
  );
  const left = (): string[] => (screenToo ? session.record.modes.leftOn : []);
  return {
    ...settings,
    check: (now) => {
      const met = settings.check(now) !== undefined;
      return (negated ? met || left().length > 0 : met && left().length === 0) || undefined;
    },
    causes: () => [
      ...(settings.causes?.() ?? []),
      ...(left().length > 0
        ? [`These modes of the screen are still on: ${left().join(', ')}.`]
        : []),
    ],
  };
}
