// A guard in the addon's registry. Every call of this folder is built on one.
import { isatty } from 'node:tty';
import { addon, checked } from '../base';
import { GuardFlag, TermiosField } from '../base/enums';
import { notApplied, pack, type Settings, tcgetattr } from '../termios';
import { holdHooks, prepareGuards, releaseHooks } from '../node/process-hooks';
import { isNodeMainThread } from '../node/runtime';
import { onResumeOf, type ResumeListener } from '../node/resume';
import { rawModeOf, rawStreamOn, stateUnderRawMode, withoutRawMode } from '../node/read-streams';
import { maskOfSettings } from './settings-mask';
import type { Guard } from './types';

export interface GuardOptions {
  enter?: string;
  leave?: string;
  flags?: number;
  onResume?: ResumeListener | undefined;
}

/** Applies the settings. Returns the guard's id in the addon, and the function that ends it. */
export function addGuard(
  fd: number,
  settings: Settings,
  { enter = '', leave = '', flags = 0, onResume }: GuardOptions = {},
): { id: number; end: () => void } {
  const current = tcgetattr(fd);
  const wanted = current.with(settings);
  const values = pack(wanted);
  const mask = maskOfSettings(settings);
  // An ispeed of 0 copies the output speed, so its result depends on the state and is in no mask.
  if (wanted.ispeed !== current.ispeed) mask[TermiosField.InputSpeed] = 0xffffffff;
  const raw = rawStreamOn(fd);
  const cooked = pack((raw && stateUnderRawMode(raw, fd)) ?? current);
  // The main thread, which has the streams, need not have loaded us.
  const all = isNodeMainThread ? flags : flags | GuardFlag.GuessRawMode;

  prepareGuards();
  const result = addon().addGuard(fd, values, mask, enter, leave, all, rawModeOf(raw), cooked);
  const id = checked(result, 'tcsetattr', fd);
  if (id === 0) throw notApplied(wanted, values);
  holdHooks();

  let stopListening: (() => void) | undefined;
  const end = (): void => {
    stopListening?.();
    release(id, mask.some(Boolean), Boolean(flags & GuardFlag.Protect));
  };
  try {
    stopListening = onResume && onResumeOf(id, onResume);
  } catch (error) {
    end();
    throw error;
  }
  return { id, end };
}

function release(id: number, namesSettings: boolean, protects: boolean): void {
  const native = addon();
  const released = native.retireGuard(id);
  const fd = native.guardDescriptor(id);
  // A terminal that has hung up is no tty any more.
  const raw = isatty(fd) ? rawStreamOn(fd) : undefined;
  if (released && (raw || protects)) {
    // The guard is what brings raw mode and the screen back, so it has to stay until then.
    const stopListening = onResumeOf(id, () => {
      stopListening();
      release(id, namesSettings, protects);
    });
    return;
  }
  releaseHooks();
  // Undone beneath raw mode, or setRawMode(false) would bring the guard's settings back (libuv's uv_tty_set_mode).
  if (raw && namesSettings) withoutRawMode(raw, () => native.removeGuard(id));
  else native.removeGuard(id);
}

/** Runs `action` with Node's raw mode under a guard, so that a stop or a death restores the terminal. */
export function withRawModeGuarded<T>(fd: number, action: () => T): T {
  const guard = rawStreamOn(fd) && addGuard(fd, {});
  try {
    return action();
  } finally {
    guard?.end();
  }
}

/** A guard that is active until its first `restore()`, which calls `end`. */
export function guardEndedBy(end: (() => void) | undefined): Guard {
  const restore = (): void => {
    const once = end;
    end = undefined;
    once?.();
  };
  return {
    get active(): boolean {
      return end !== undefined;
    },
    restore,
    [Symbol.dispose]: restore,
  };
}
