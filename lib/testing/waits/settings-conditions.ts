// What a test can wait for in the terminal's settings.
import { boolean, show } from '../../base';
import { assumedSize } from '../../escapes/emulator';
import { describeDifferences, type Difference, type Settings, type Termios } from '../../termios';
import type { Harness } from '../harness/harness';
import { sentences } from '../quote';
import type { Condition } from './waits';

/** No event tells of changed settings, so they are read this often, in milliseconds. */
const INTERVAL = 2;

/** What `'sane'` has beyond `'cooked'`. */
const SANE: Settings = { echo: true, icrnl: true, opost: true, onlcr: true };

/** How `now` differs from `wanted`, but for the flags that the kernel changes by itself (xnu's tty.c). */
export const changesFrom = (wanted: Termios, now: Termios): Difference[] =>
  wanted.diff(now).filter(({ name }) => name !== 'pendin' && name !== 'flusho');

/** Programs differ in all the other flags. */
function kindOf(termios: Termios): string {
  const signals = termios.flag('isig');
  if (termios.flag('icanon')) return signals ? 'cooked' : 'canonical without signals';
  // Under protect(), Node's raw mode has ISIG on for ^Z alone.
  const readsInterrupt = termios.char('intr') === null && !termios.flag('icrnl');
  return signals && !readsInterrupt ? 'cbreak' : 'raw';
}

function faultsFor(initial: Termios, wanted: Settings | Termios): (now: Termios) => Difference[] {
  if ((wanted as Partial<Termios> | undefined)?.c_cc) {
    const whole = (wanted as Termios).with({});
    return (now) => changesFrom(whole, now);
  }
  // With the other keys, so that `{ mode: 'raw', isig: true }` can come true.
  const kind = kindOf(initial.with(wanted));
  const { mode, ...rest } = wanted as Settings;
  return (now) => [
    ...(mode && kindOf(now) !== kind ? [{ name: 'the mode', from: kind, to: kindOf(now) }] : []),
    ...(mode === 'sane' ? now.with(SANE) : now).with(rest).diff(now),
  ];
}

/** The terminal's settings, once `faults` has nothing to say of them; or with `negated`, once it has. */
function termios(
  harness: Harness,
  goal: string,
  faults: (now: Termios) => string,
  negated: boolean,
): Condition<Termios> {
  let seen = '';
  return {
    goal: () => goal,
    check: () => {
      const now = harness.termiosIfOpen();
      if (now) seen = faults(now);
      return (seen !== '') === negated ? now : undefined;
    },
    changes: true,
    retryIn: () => INTERVAL,
    impossible: () => harness.record.finished || harness.record.hungUp,
    causes: () => seen,
  };
}

const describe = (list: Difference[]): string =>
  list.length > 0 ? `In its terminal, ${describeDifferences(list)}.` : '';

export function settings(
  harness: Harness,
  wanted: Settings | Termios,
  negated = false,
): Condition<Termios> {
  // Now, so that a mistake is no time-out after a hang-up.
  const faults = faultsFor(harness.initialTermios, wanted);
  const named = 'c_cc' in wanted ? 'of the Termios that was given' : show(wanted);
  const goal = `${negated ? 'not ' : ''}to have the settings ${named}`;
  return termios(harness, goal, (now) => describe(faults(now)), negated);
}

/** The terminal is as it was at the start; or with `negated`, it is not. */
export function restored(harness: Harness, screen: unknown, negated = false): Condition<Termios> {
  const screenToo = boolean('screen', screen ?? false);
  const what = `the terminal's settings${screenToo ? ` ${negated ? 'or' : 'and'} the screen's modes` : ''}`;
  const faults = (now: Termios): string => {
    const { rows } = assumedSize(harness.timeline.size);
    const left = screenToo ? harness.record.modes.leftOn(rows) : [];
    return sentences(
      describe(changesFrom(harness.initialTermios, now)),
      left.length > 0 && `These modes of the screen are still on: ${left.join(', ')}.`,
    );
  };
  const goal = `to ${negated ? 'change' : 'restore'} ${what}`;
  return { ...termios(harness, goal, faults, negated), confirm: screenToo };
}
