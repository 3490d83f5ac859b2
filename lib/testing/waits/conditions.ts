// What a test can wait for.
import { escapeText, isThenable, show, wrongType } from '../../base';
import { describeDifferences, type Difference, type Settings, type Termios } from '../../termios';
import { quote } from '../quote';
import { toJobProcess } from '../session/processes';
import type { Session } from '../session/session';
import type { ExitStatus, JobProcess, Pattern, Screen, SignalEvent, SignalName } from '../types';
import { exitCauses, outputCauses, signalCauses, stopCauses } from './explain';
import { describePattern, firstMatch, patternOf } from './patterns';
import type { Search } from './search';
import type { Condition } from './waits';

/** No event tells of changed settings, so they are read this often, in milliseconds. */
const SETTINGS_INTERVAL = 2;

/** The same for processes, which take longer to read. */
const PROCESS_INTERVAL = 10;

/** So much of a screen is shown in a failure. */
const SHOWN = { rows: 100, columns: 250 };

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
    causes: () => outputCauses(record, patterns, plain, session.termiosIfOpen()),
  };
}

type Test<T> = [description: string, test: (value: T) => boolean];

/** A function of the user's, as a test of `what`. */
function predicateTest<T>(what: string, predicate: unknown): Test<T> {
  if (typeof predicate !== 'function') throw wrongType('predicate', 'a function', predicate);
  const test = (value: T): boolean => {
    const result = (predicate as (value: T) => unknown)(value);
    if (isThenable(result)) throw wrongType("The function's result", 'true or false', result);
    return Boolean(result);
  };
  const source = escapeText(String(predicate).replace(/\s+/g, ' ').slice(0, 120));
  return [`${what} for which ${source}`, test];
}

function screenTest(wanted: unknown): Test<Screen> {
  if (typeof wanted === 'function') return predicateTest('a screen', wanted);
  const pattern = patternOf(wanted);
  const test = ({ lines, cursor }: Screen): boolean => {
    // A prompt's last space is on the screen, although `lines` leaves it out.
    const typed = lines.map((line, row) =>
      row === cursor.row ? line.padEnd(cursor.column) : line,
    );
    const spaced = lines.map((line) => `${line} `);
    return [lines, typed, spaced].some((form) => firstMatch(pattern, form.join('\n')));
  };
  return [describePattern(pattern), test];
}

/** The screen, once it is as wanted; or with `negated`, once it is not. */
export function screen(
  { record, screen }: Session,
  wanted: unknown,
  negated = false,
): Condition<Screen> {
  const [description, test] = screenTest(wanted);
  let seen: Screen | undefined;
  return {
    goal: () => `${negated ? 'not ' : ''}to show ${description}`,
    check: () => (test((seen = screen.snapshot())) !== negated ? seen : undefined),
    changes: true,
    hopeless: () => record.finished || record.hungUp,
    appendix: () => {
      const lines = seen?.lines.slice(0, seen.lines.findLastIndex(Boolean) + 1) ?? [];
      const rows = lines
        .slice(-SHOWN.rows)
        .map((line) => `\n    | ${escapeText(line.slice(0, SHOWN.columns))}`.trimEnd());
      return `\n  screen:${rows.join('') || '  empty'}`;
    },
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
export function termios(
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
