// What a test can wait for.
import { types } from 'node:util';
import { escapeText, show, wrongType } from '../../base';
import { describeDifferences, type Difference, type Settings, type Termios } from '../../termios';
import { exitCauses, outputCauses, quote, signalCauses, stopCauses } from './explain';
import { OutputSearch } from './search';
import type { Session } from '../session/session';
import type { ExitStatus, SignalEvent, SignalName } from '../types';
import type { Condition } from './waits';

/** No event tells of changed settings, so they are read this often, in milliseconds. */
const SETTINGS_INTERVAL = 2;

export function output(session: Session, pattern: string | RegExp): Condition<RegExpMatchArray> {
  if (typeof pattern !== 'string' && !types.isRegExp(pattern))
    throw wrongType('pattern', 'a string or a RegExp', pattern);
  const { record } = session;
  const search = new OutputSearch(record.output, pattern);
  return {
    goal: () =>
      `to print ${typeof pattern === 'string' ? quote(pattern) : escapeText(String(pattern))}`,
    check: (now) => search.find(now),
    retryIn: () => search.retryIn(),
    hopeless: () => record.finished || record.hungUp,
    causes: () => outputCauses(record, pattern, session.termiosIfOpen()),
  };
}

export function signal(
  { record }: Session,
  name?: SignalName,
  origin?: SignalEvent['origin'],
): Condition<SignalEvent> {
  return {
    goal: () => `to get ${name ?? 'a signal'}${origin ? ` with origin '${origin}'` : ''}`,
    check: () => {
      const index = record.freshSignals.findIndex(
        (event) =>
          event.signal === (name ?? event.signal) && event.origin === (origin ?? event.origin),
      );
      return index < 0 ? undefined : record.freshSignals.splice(index, 1)[0];
    },
    hopeless: () => record.finished,
    causes: () => signalCauses(record, name),
  };
}

export function stop({ record }: Session): Condition<SignalName> {
  return {
    goal: () => 'to stop',
    check: () => (record.exit ? undefined : record.stoppedBy),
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
    retryIn: () => SETTINGS_INTERVAL,
    hopeless: () => session.record.finished || session.record.hungUp,
    causes: () => (seen.length > 0 ? [`In its terminal, ${describeDifferences(seen)}.`] : []),
  };
}

export function settings(session: Session, wanted: Settings, negated = false): Condition<Termios> {
  const goal = `${negated ? 'not ' : ''}to have the settings ${show(wanted)}`;
  return termios(session, goal, (now) => now.with(wanted).diff(now), negated);
}
