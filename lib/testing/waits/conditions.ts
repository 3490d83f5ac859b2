// What a test can wait for.
import { quote, sentences } from '../quote';
import { toJobProcess } from '../harness/processes';
import type { Harness } from '../harness/harness';
import type { ExitStatus, JobProcess, Pattern, SignalEvent, SignalName } from '../types';
import { exitCauses, outputCauses, signalCauses, stopCauses } from './failure-causes';
import { describePattern, type EarliestMatch, predicateTest } from './patterns';
import { type IdleLimits, IdleDetector } from './idle-detector';
import type { Search } from './output-search';
import type { Condition } from './waits';

export { screen } from './screen-conditions';
export { restored, settings } from './settings-conditions';

/** No event tells of changed processes, so they are read this often, in milliseconds. */
const PROCESS_INTERVAL = 10;

/** A timer of up to a second is waited out. After that much quiet, it is one that only ticks. */
const IDLE: IdleLimits = { quiet: 50, fallback: 400, limit: 1000, maxQuiet: 1200, allowedBusy: 4 };

export function output(
  harness: Harness,
  search: Search,
  patterns: Pattern[],
  plain: boolean,
): Condition<EarliestMatch> {
  const { record } = harness;
  return {
    goal: () => `to print ${patterns.map(describePattern).join(' or ')}`,
    check: (now) => search.find(now),
    retryIn: () => search.retryIn(),
    impossible: () => record.finished || record.hungUp,
    causes: () => outputCauses(record, patterns, plain, harness.termiosIfOpen()),
    queue: search.key,
  };
}

export function signal(
  { record }: Harness,
  name?: SignalName,
  origin?: SignalEvent['origin'],
): Condition<SignalEvent> {
  return {
    goal: () => `to get ${name ?? 'a signal'}${origin ? ` with origin '${origin}'` : ''}`,
    check: () => record.unread.take(name, origin),
    impossible: () => record.finished,
    causes: () => signalCauses(record, name),
    queue: `signal ${name} ${origin}`,
  };
}

export function stop({ record }: Harness): Condition<SignalName> {
  return {
    goal: () => 'to stop',
    check: () => (record.exit ? undefined : record.stoppedBy),
    changes: true,
    impossible: () => record.exit !== undefined,
    causes: () => stopCauses(record),
    queue: 'stop',
  };
}

export function exit({ record }: Harness): Condition<ExitStatus> {
  return {
    goal: () => 'to exit',
    check: () => record.exit && { ...record.exit },
    causes: () => exitCauses(record),
    queue: 'exit',
  };
}

function describeProcesses(all: JobProcess[]): string {
  const some = all.slice(0, 5).map(({ pid, command }) => `${pid} ${quote(command.slice(0, 60))}`);
  return `${some.join(', ')}${all.length > some.length ? ` and ${all.length - some.length} more` : ''}`;
}

/** The first of the job's processes of which `predicate` is true. */
export function member(harness: Harness, predicate: unknown): Condition<JobProcess> {
  const { record } = harness;
  const [description, test] = predicateTest<JobProcess>('a process', predicate);
  let seen: JobProcess[] = [];
  return {
    goal: () => `to have ${description}`,
    check: (now) => (now ? (seen = harness.processes().map(toJobProcess)).find(test) : undefined),
    changes: true,
    retryIn: () => PROCESS_INTERVAL,
    impossible: () => record.finished,
    causes: () =>
      sentences(
        seen.length > 0 && `It has ${describeProcesses(seen)}.`,
        !record.descendants && 'One that has left the session is seen only with `descendants`.',
      ),
  };
}

export function idle(harness: Harness): Condition<true> {
  const { record } = harness;
  const detector = new IdleDetector(IDLE);
  const written = (): number => record.logs.reduce((sum, log) => sum + log.end, 0);
  let [lastSize, cause] = [written(), ''];
  const sample = (): boolean => {
    const processes = harness.processes();
    const busy = processes.filter((one) => one.busy);
    if (written() > lastSize) cause = 'It keeps writing.';
    else if (busy.length > 0) cause = `Still at work: ${describeProcesses(busy)}.`;
    lastSize = written();
    const activity = `${lastSize} ${harness.termiosIfOpen()?.save()}`;
    return detector.sample(processes, busy.length > 0, activity);
  };
  return {
    goal: () => 'to be idle',
    check: (now) => record.finished || (now && !harness.closed && sample()) || undefined,
    changes: true,
    retryIn: () => PROCESS_INTERVAL,
    causes: () =>
      cause || 'It is quiet, but not yet for long enough, or a timer of its is about to run out.',
  };
}

function survivors(harness: Harness): string {
  try {
    return `Still there: ${describeProcesses(harness.processes())}.`;
  } catch (error) {
    return `Some are still there. ${(error as Error).message}`;
  }
}

export function end(harness: Harness): Condition<ExitStatus> {
  const { record } = harness;
  return {
    goal: () => 'to end, with all its processes',
    check: () => (record.finished && record.exit ? { ...record.exit } : undefined),
    causes: () => (record.exit ? survivors(harness) : exitCauses(record)),
    queue: 'end',
  };
}
