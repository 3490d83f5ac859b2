import { addon, checked, descriptor, type Fd, keysOf, outOfRange, string } from '../base';
import { maskOfSettings, notApplied, type Settings, tcgetattr, pack } from '../termios';
import { holdHooks, prepareGuards, releaseHooks } from './hooks';
import { handleOf, rawStreamOn, stateUnderRawMode, withoutRawMode } from './node-streams';

/** Keeps a terminal's settings in force, and gives the terminal back whenever the program stops or dies. */
export interface Guard {
  /** Writes `leave`, and undoes what this guard changed. Later calls do nothing. */
  restore(): void;
  [Symbol.dispose](): void;
}

/** Escape sequences that belong with a guard's settings. Each may have 4,096 bytes. */
export interface ConfigureOptions {
  /** Written now, and each time the program gets the terminal back. */
  enter?: string | undefined;
  /** Written each time the program gives the terminal up. */
  leave?: string | undefined;
}

const MAX_SEQUENCE = 4096;

export function sequence(name: string, value: unknown = ''): string {
  const text = string(name, value);
  const size = Buffer.byteLength(text);
  if (size > MAX_SEQUENCE)
    throw outOfRange(`The size of ${name}`, `at most ${MAX_SEQUENCE} bytes`, size);
  return text;
}

/**
 * Changes a terminal's settings under a guard, all or nothing. The terminal is restored on
 * `restore()`, at exit, on every fatal signal that can be caught, and before each stop, even while
 * JavaScript is stuck. In the background, the change waits until the program is in the foreground.
 */
export function configure(fd: Fd, settings: Settings, options: ConfigureOptions = {}): Guard {
  const number = descriptor(fd);
  keysOf('options', options, ['enter', 'leave']);
  return guard(number, settings, {
    enter: sequence('enter', options.enter),
    leave: sequence('leave', options.leave),
  });
}

/** With `secret`, a half-typed line is dropped each time the terminal is given up. */
export function guard(
  fd: number,
  settings: Settings,
  { enter = '', leave = '', secret = false } = {},
): Guard {
  const native = addon();
  const current = tcgetattr(fd);
  const wanted = current.with(settings);
  const values = pack(wanted);
  const mask = maskOfSettings(settings);
  const raw = rawStreamOn(fd);
  const cooked = pack(raw ? stateUnderRawMode(raw, fd) : current);

  prepareGuards();
  const id = checked(
    native.addGuard(fd, values, mask, cooked, enter, leave, raw !== undefined, secret),
    'tcsetattr',
    fd,
  );
  if (id === 0) throw notApplied(wanted, values);
  holdHooks();

  let alive = true;
  const restore = (): void => {
    if (!alive) return;
    alive = false;
    releaseHooks();
    release(id, mask.some(Boolean));
  };
  return { restore, [Symbol.dispose]: restore };
}

function release(id: number, namesSettings: boolean): void {
  const native = addon();
  const raw = namesSettings ? rawStreamOn(native.guardDescriptor(id)) : undefined;
  if (!raw) return void native.removeGuard(id);
  // Undone beneath raw mode, or setRawMode(false) would bring the guard's settings back.
  withoutRawMode(raw, () => native.removeGuard(id));
  native.reapplyGuards(handleOf(raw));
}

/**
 * Makes Node leave the terminal as it is at exit. Otherwise Node writes back the settings from its
 * start, which undoes a change that was meant to last, and from the background overwrites the shell's.
 */
export function preserveOnExit(): void {
  prepareGuards();
  addon().preserveOnExit();
  holdHooks();
}
