// A guard in the addon's registry. Every call of this layer is built on one.
import { isatty } from 'node:tty';
import { addon, checked } from '../../base';
import { maskOfSettings, notApplied, pack, type Settings, tcgetattr } from '../../termios';
import { holdHooks, prepareGuards, releaseHooks } from '../node/hooks';
import { isNodeMainThread } from '../node/other-runtimes';
import { onResumeOf, type ResumeListener } from '../node/resume';
import { rawModeOf, rawStreamOn, stateUnderRawMode, withoutRawMode } from '../node/streams';

/** As native/addon/guard/layer.h numbers and explains them. */
export enum Trait {
  Secret = 1,
  Flush = 2,
  Protects = 4,
  Loan = 8,
  NoScreen = 16,
  Untold = 32,
  OverRaw = 64,
  Fresh = 128,
  Relays = 256,
}

export interface Layer {
  enter?: string;
  leave?: string;
  traits?: number;
  onResume?: ResumeListener | undefined;
}

/** Applies the settings. Returns the guard's id in the addon, and the function that ends it. */
export function addGuard(
  fd: number,
  settings: Settings,
  { enter = '', leave = '', traits = 0, onResume }: Layer = {},
): { id: number; end: () => void } {
  const current = tcgetattr(fd);
  const wanted = current.with(settings);
  const values = pack(wanted);
  const mask = maskOfSettings(settings);
  const raw = rawStreamOn(fd);
  const cooked = pack((raw && stateUnderRawMode(raw, fd)) ?? current);
  // The main thread, which has the streams, need not have loaded us.
  const all = isNodeMainThread ? traits : traits | Trait.Untold;

  prepareGuards();
  const result = addon().addGuard(fd, values, mask, enter, leave, all, rawModeOf(raw), cooked);
  const id = checked(result, 'tcsetattr', fd);
  if (id === 0) throw notApplied(wanted, values);
  holdHooks();

  let stopListening: (() => void) | undefined;
  const end = (): void => {
    stopListening?.();
    release(id, mask.some(Boolean), Boolean(traits & Trait.Protects));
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
  const lent = native.retireGuard(id);
  const fd = native.guardDescriptor(id);
  // A terminal that has hung up is no tty any more.
  const raw = isatty(fd) ? rawStreamOn(fd) : undefined;
  if (lent && (raw || protects)) {
    // The guard is what brings raw mode and the screen back, so it has to stay until then.
    const stopListening = onResumeOf(id, () => {
      stopListening();
      release(id, namesSettings, protects);
    });
    return;
  }
  releaseHooks();
  // Undone beneath raw mode, or setRawMode(false) would bring the guard's settings back.
  if (raw && namesSettings) withoutRawMode(raw, () => native.removeGuard(id));
  else native.removeGuard(id);
}

/** Runs `action` with Node's raw mode under a guard, so that a stop or a death gives it up. */
export function withRawModeGuarded<T>(fd: number, action: () => T): T {
  const guard = rawStreamOn(fd) && addGuard(fd, {});
  try {
    return action();
  } finally {
    guard?.end();
  }
}
