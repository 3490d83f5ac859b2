import { keysOf, string, unknownName } from '../base';
import type { Char } from './characters';
import { type CharName, type FlagName, SPEEDS, VALUE_NAMES, writeValue } from './names';
import type { Fields } from './packed';
import { applyPreset, MODES } from './presets';
import { refuseCode } from './speeds';
import { applyStty } from './stty';

type Optional<T> = { [Key in keyof T]?: T[Key] | undefined };

/**
 * Terminal settings under stty's names. `mode` applies first, then `stty`, then the other keys.
 * A `Termios` will do too, and stands for all that it holds.
 */
export type Settings = Optional<
  Record<FlagName, boolean> &
    Record<CharName, Char> & {
      /**
       * `raw` is cfmakeraw. `cbreak` is a key at a time with no echo, the signal keys alive and
       * DSUSP off. On macOS and the BSDs it also disables ^V and ^O. `cooked` and `sane` are stty's.
       */
      mode: 'raw' | 'cbreak' | 'cooked' | 'sane';
      /**
       * stty's own words, or a state from `stty -g` or `save()`. Of what `stty -a` prints, the window size is passed
       * over. As in GNU stty, `cooked` here switches `istrip` on, and `sane` switches `iutf8` off.
       */
      stty: string;
      /** The bytes that a noncanonical read waits for. */
      min: number;
      /** The time-out of a noncanonical read, in tenths of a second. */
      time: number;
      /** Bits per second, in both directions: 9600, not `constants.B9600`. */
      speed: number;
      ispeed: number;
      ospeed: number;
      /** Bits per character. */
      csize: 5 | 6 | 7 | 8;
      nldly: 0 | 1 | 2 | 3;
      crdly: 0 | 1 | 2 | 3;
      /** 3 expands tabs to spaces. */
      tabdly: 0 | 1 | 2 | 3;
      bsdly: 0 | 1;
      vtdly: 0 | 1;
      ffdly: 0 | 1;
    }
>;

const KEYS = ['mode', 'stty', ...VALUE_NAMES];

/** Changes `fields` in place. If this throws they are half changed, so pass a copy. */
export function applySettings(fields: Fields, settings: Settings): void {
  keysOf('settings', settings, KEYS, 'setting');
  // What toJSON() has stored must open, however odd its rate. It has over 50 names on every system.
  if (Object.keys(settings).length <= 50)
    for (const name of SPEEDS) refuseCode(name, settings[name]);
  const { mode, stty } = settings;
  if (mode !== undefined) {
    if (!Object.hasOwn(MODES, string('mode', mode)))
      throw unknownName('mode', mode, Object.keys(MODES));
    applyPreset(fields, MODES[mode]());
  }
  if (stty !== undefined) applyStty(fields, string('stty', stty));
  for (const name of VALUE_NAMES) {
    if (settings[name] !== undefined) writeValue(fields, name, settings[name]);
  }
}
