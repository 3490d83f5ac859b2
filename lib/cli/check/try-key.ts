// Types a signal key, and finds out what became of it.
import type { Termios } from '../../termios';
import type { Keyboard } from './findings';
import type { ProgramRun } from './program-run';
import { type WatchLimits, watch } from './watch';

const ROLES = { '^C': 'intr', '^\\': 'quit', '^Z': 'susp' } as const;
const AFTER_SIGNAL: WatchLimits = { quiet: 1000, fallback: 1000, limit: 5000 };
/** For a key that is input like any other. */
const AFTER_INPUT: WatchLimits = { quiet: 300, fallback: 1000, limit: 3000 };

export interface Reaction {
  /** For a program that goes on. */
  summary: string;
  raised: boolean;
  unread: boolean;
  /** The keyboard protocol under which the terminal sent the key as an escape sequence. */
  keyboard?: Keyboard | undefined;
  /** Set if the system, and not the program, has kept the key from working. */
  skipReason?: string;
}

export const stillRunning = (seconds: number): string =>
  `It went on running for the ${seconds} s that it was watched; what it does later is not known.`;

function keyboardOf({ record }: ProgramRun): Keyboard | undefined {
  const { kittyFlags, otherKeys } = record.modes.values;
  // Under lesser settings, Ctrl with a letter is still its usual byte.
  if (kittyFlags) return kittyFlags & 0b1001 ? 'kitty' : undefined;
  return otherKeys > 1 ? 'xterm' : undefined;
}

/** Watches the job until `done`, or until it has finished reacting. */
export async function tryKey(
  run: ProgramRun,
  key: keyof typeof ROLES,
  done: () => boolean,
): Promise<Reaction> {
  const { job, inspection } = run;
  await inspection.sync();
  const [settings, waiting, keyboard] = [job.termios(), inspection.unreadInput(), keyboardOf(run)];
  const raised = (await job.press(`ctrl+${key.slice(1)}`)).length > 0;
  const signals = (now: Termios): boolean =>
    now.flag('isig') && !now.flag('extproc') && now.char(ROLES[key]) === key;
  const ignored = !raised && !keyboard && job.state === 'running';
  if (ignored && signals(settings) && signals(job.termios())) {
    const skipReason = `could not be tried: its terminal is set to raise a signal for ${key}, and none came`;
    return { summary: '', raised, unread: false, skipReason };
  }
  const limits = raised ? AFTER_SIGNAL : AFTER_INPUT;
  const end = await watch(run, limits, done);

  const char = settings.char(ROLES[key]);
  const moved = settings.flag('isig') && char !== key && char !== null;
  // Part of a line is not counted as input, and no one can have read it (Linux's inq_canon).
  const inLine = settings.flag('icanon') && job.state === 'running' && job.termios().flag('icanon');
  return {
    summary: end === 'active' ? stillRunning(limits.limit / 1000) : 'It went on running.',
    raised,
    keyboard: raised ? undefined : keyboard,
    unread: !raised && !moved && (inLine || inspection.unreadInput() > waiting),
  };
}
