import { invalid, isOneOf, unknownName } from '../base';
import { type Difference, differences, toSettings, toText } from './describe';
import { CHAR_NAMES, type CharName, FLAG_NAMES, type FlagName, readValue } from './names';
import { newPacked, pack, unpackInto } from './packed';
import { formatSaved } from './saved';
import { applySettings, type Settings } from './settings';

/** A copy of a terminal's settings, from `tcgetattr`. Changing it changes no terminal until `tcsetattr`. */
export class Termios {
  /** Input flags. */
  declare c_iflag: number;
  /** Output flags. */
  declare c_oflag: number;
  /**
   * Control flags. On Linux, a `B` constant that is put here sets the speed, and bits of zero keep it. On other
   * systems it sets unrelated flags.
   */
  declare c_cflag: number;
  /** Local flags. */
  declare c_lflag: number;
  /** The special characters, `constants.NCCS` of them. */
  declare c_cc: Uint8Array;
  /** The input speed in bits per second. */
  declare ispeed: number;
  /** The output speed in bits per second. */
  declare ospeed: number;

  private constructor(packed: Uint32Array) {
    if (!(packed instanceof Uint32Array))
      throw invalid('A Termios comes from tcgetattr(fd), not from `new`.');
    unpackInto(packed, this);
  }

  /** A copy with `settings` applied. */
  with(settings: Settings): Termios {
    // Not instanceof: it may be from another copy of ttysig.
    if ((settings as Partial<Termios> | null | undefined)?.c_cc) return copyOf(settings as Termios);
    const copy = copyOf(this);
    applySettings(copy, settings);
    // Its speeds have been checked, so it is its own origin.
    return unpack(pack(copy, newPacked(), copy));
  }

  /** Whether a flag is on. False if this system lacks it. */
  flag(name: FlagName): boolean {
    if (!isOneOf(FLAG_NAMES, name)) throw unknownName('flag', name, FLAG_NAMES);
    return readValue(this, name) === true;
  }

  /** A special character as stty shows it, such as `'^C'`. `null` if it is disabled or this system lacks it. */
  char(name: CharName): string | null {
    if (!isOneOf(CHAR_NAMES, name)) throw unknownName('character', name, CHAR_NAMES);
    return (readValue(this, name) ?? null) as string | null;
  }

  /** What would change in going from this state to `other`. */
  diff(other: Termios): Difference[] {
    return differences(copyOf(this), copyOf(other));
  }

  /** What this system's `stty -g` prints. Both stty and the `stty` setting take it back. */
  save(): string {
    return formatSaved(copyOf(this));
  }

  /** Text that reads like `stty -a`. */
  toString(): string {
    try {
      return toText(copyOf(this));
    } catch {
      // One that would be refused can still be logged.
      return toText(this);
    }
  }

  /** Every setting by name, so that it can travel between systems. `with` takes it back. */
  toJSON(): Settings {
    return toSettings(copyOf(this));
  }
}

Object.defineProperty(Termios.prototype, Symbol.for('nodejs.util.inspect.custom'), {
  value(this: Termios, depth: number): string {
    return depth < 0 ? '[Termios]' : `Termios {\n${this.toString().replace(/^/gm, '  ')}\n}`;
  },
});

export function unpack(packed: Uint32Array): Termios {
  return new (Termios as unknown as new (packed: Uint32Array) => Termios)(packed);
}

/** A checked copy. */
const copyOf = (termios: Termios): Termios => unpack(pack(termios));
