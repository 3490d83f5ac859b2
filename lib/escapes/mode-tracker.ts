// Follows the screen modes in a program's output, without an emulator.
import { now } from '../base';
import { KittyFlags } from './kitty-flags';
import { ALTERNATE_SCREEN_MODES, ModeFlag, PRIVATE_MODES } from './mode-table';
import { SequenceStream, type Token, tokenAt } from './tokenizer';

type ModeName = keyof typeof PRIVATE_MODES;

const NAMES = Object.keys(PRIVATE_MODES) as ModeName[];
const OTHER_KEYS = 4;

/** What a program has switched on in the terminal emulator. */
export interface ScreenModes {
  alternateScreen: boolean;
  cursorHidden: boolean;
  mouse: boolean;
  bracketedPaste: boolean;
  kittyKeyboard: boolean;
}

export interface ModeValues {
  /** The cursor keys send `SS3` and not `CSI`. */
  applicationCursor: boolean;
  bracketedPaste: boolean;
  alternateScreen: boolean;
  /** These two are the numbers of the private modes in force, or 0. */
  mouse: number;
  mouseEncoding: number;
  kittyFlags: number;
  /** The level of xterm's modifyOtherKeys. */
  otherKeys: number;
  /** When the synchronised frame began that has not ended yet. */
  frameSince: number | undefined;
}

/** Colours and moves, which are most of all sequences: a CSI whose first byte is no prefix or intermediate. */
function isPlainControl(bytes: Buffer, start: number): boolean {
  const first = bytes[start + 2] ?? 0;
  return bytes[start + 1] === 0x5b && first >= 0x30 && (first < 0x3c || first > 0x3f);
}

export class ModeTracker {
  readonly #stream = new SequenceStream();
  /** The private modes that differ from a new terminal's, the latest last. */
  #changed: ModeName[] = [];
  #alternateScreen = false;
  #kitty = new KittyFlags();
  #otherKeys = 0;
  #frameSince = 0;

  get values(): ModeValues {
    return {
      applicationCursor: this.isOn('applicationCursor'),
      bracketedPaste: this.isOn('bracketedPaste'),
      alternateScreen: this.#alternateScreen,
      mouse: this.#latest(ModeFlag.MouseTracking),
      mouseEncoding: this.#latest(ModeFlag.MouseEncoding),
      kittyFlags: this.#kitty.on(this.#alternateScreen),
      otherKeys: this.#otherKeys,
      frameSince: this.isOn('synchronizedOutput') ? this.#frameSince : undefined,
    };
  }

  get ofScreen(): ScreenModes {
    const { alternateScreen, mouse, bracketedPaste, kittyFlags } = this.values;
    const [cursorHidden, kittyKeyboard] = [!this.isOn('cursorVisible'), kittyFlags !== 0];
    return { alternateScreen, cursorHidden, mouse: mouse !== 0, bracketedPaste, kittyKeyboard };
  }

  /** The names of those that are on, and that would trouble a shell. */
  get leftOn(): string[] {
    const focusReports = this.isOn('focusReports');
    const all = { ...this.ofScreen, focusReports, modifyOtherKeys: this.#otherKeys > 0 };
    return Object.entries(all).flatMap(([name, on]) => (on ? name : []));
  }

  isOn(name: ModeName): boolean {
    return this.#changed.includes(name) !== Boolean(PRIVATE_MODES[name].flags & ModeFlag.StartsOn);
  }

  follow(output: Buffer): void {
    this.#stream.write(output, (bytes, start) => {
      if (!isPlainControl(bytes, start)) this.#apply(tokenAt(bytes, start));
    });
  }

  #apply({ name, numbers }: Token): void {
    const [first = 0, second = 0] = numbers;
    switch (name) {
      case '[?h':
      case '[?l':
        return numbers.forEach((number) => this.#set(number, name === '[?h'));
      case '=':
      case '>':
        return this.#set(PRIVATE_MODES.applicationKeypad.number, name === '=');
      case '[>u':
      case '[<u':
      case '[=u':
        return this.#kitty.change(this.#alternateScreen, name.charAt(1), first, second);
      case '[>m':
      case '[>n':
        // With no parameter, every modifier option is reset.
        if (first === OTHER_KEYS || (first === 0 && numbers.length === 1))
          this.#otherKeys = name === '[>m' ? second : 0;
        return;
      case '[!p':
        this.#otherKeys = 0;
        return this.#reset(ModeFlag.SoftReset);
      case 'c':
        [this.#changed, this.#kitty] = [[], new KittyFlags()];
        [this.#alternateScreen, this.#otherKeys] = [false, 0];
    }
  }

  #set(number: number, on: boolean): void {
    if (ALTERNATE_SCREEN_MODES.includes(number)) this.#alternateScreen = on;
    const name = NAMES.find((one) => PRIVATE_MODES[one].number === number);
    if (!name) return;
    if (name === 'synchronizedOutput' && !this.isOn(name)) this.#frameSince = now();
    const { flags } = PRIVATE_MODES[name];
    this.#changed = this.#changed.filter((other) => other !== name);
    if (on !== Boolean(flags & ModeFlag.StartsOn)) this.#changed.push(name);
    else this.#reset(flags & (ModeFlag.MouseTracking | ModeFlag.SgrMouse));
  }

  #reset(flags: number): void {
    this.#changed = this.#changed.filter((name) => !(PRIVATE_MODES[name].flags & flags));
  }

  #latest(flags: number): number {
    const name = this.#changed.findLast((one) => PRIVATE_MODES[one].flags & flags);
    return name ? PRIVATE_MODES[name].number : 0;
  }
}
