// Follows the screen modes in a program's output, without an emulator.
import { now } from '../base';
import { KittyFlags } from './kitty-flags';
import { ALTERNATE_SCREEN_MODES, ModeFlag, PRIVATE_MODES } from './mode-table';
import { Pen, type PenMode } from './pen';
import { SequenceStream, type Token, tokenAt } from './tokenizer';

type ModeName = keyof typeof PRIVATE_MODES;

const NAMES = Object.keys(PRIVATE_MODES) as ModeName[];
const [OTHER_KEYS, INSERT] = [4, 4];
const [SAVE_CURSOR, ALTERNATE_WITH_CURSOR] = [1048, 1049];
const [SHIFT_OUT, SHIFT_IN] = [0x0e, 0x0f];
/** The shapes up to this one are blocks. xterm's terminfo entry resets the cursor to it (`Se`). */
const STEADY_BLOCK = 2;

/** What a program has switched on in the terminal emulator. */
export interface ScreenModes {
  alternateScreen: boolean;
  cursorHidden: boolean;
  mouse: boolean;
  bracketedPaste: boolean;
  kittyKeyboard: boolean;
}

/** A way in which a terminal can differ from a new one. */
export type ScreenMode =
  | keyof ScreenModes
  | PenMode
  | Exclude<ModeName, `mouse${string}` | 'cursorVisible' | 'lineWrap'>
  | 'lineWrapOff'
  | 'modifyOtherKeys'
  | 'scrollingRegion'
  | 'insertMode'
  | 'cursorShape'
  | 'link'
  | 'progress';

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

export class ModeTracker {
  readonly #stream = new SequenceStream();
  /** The private modes that differ from a new terminal's, the latest last. */
  #changed: ModeName[] = [];
  #alternateScreen = false;
  #kitty = new KittyFlags();
  #otherKeys = 0;
  #frameSince = 0;
  readonly #saved: Partial<Record<ModeName, boolean>> = {};
  #pen = new Pen();
  /** For the normal and the alternate screen. */
  #savedPens: Pen[] = [];
  /** The first and the last row of the scrolling region, from 1. 0 is the window's edge. */
  #region = { top: 0, bottom: 0 };
  #others = { insertMode: false, cursorShape: false, link: false, progress: false };
  /** Mouse reports have been switched off since an encoding was chosen for them, which then has no effect. */
  #encodingIsSpent = false;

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

  /** All that differs from a new terminal with so many rows. */
  leftOn(rows: number): ScreenMode[] {
    const { ofScreen } = this;
    const { top, bottom } = this.#region;
    const unnamed = ModeFlag.MouseTracking | ModeFlag.StartsOn;
    const passed = ofScreen.mouse || this.#encodingIsSpent ? ModeFlag.MouseEncoding : 0;
    const named = this.#changed.filter((name) => !(PRIVATE_MODES[name].flags & (unnamed | passed)));
    const all = {
      ...ofScreen,
      ...Object.fromEntries(named.map((name) => [name, true])),
      lineWrapOff: !this.isOn('lineWrap'),
      modifyOtherKeys: this.#otherKeys > 0,
      scrollingRegion: top > 1 || (bottom > 0 && bottom < rows),
      ...this.#pen.modes,
      ...this.#others,
    };
    return Object.entries(all).flatMap(([name, on]) => (on ? (name as ScreenMode) : []));
  }

  isOn(name: ModeName): boolean {
    return this.#changed.includes(name) !== Boolean(PRIVATE_MODES[name].flags & ModeFlag.StartsOn);
  }

  follow(output: Buffer): void {
    let from = 0;
    const hasShifts = output.includes(SHIFT_OUT) || output.includes(SHIFT_IN);
    for (let at = 0; hasShifts && at < output.length; at++) {
      if (output[at] !== SHIFT_OUT && output[at] !== SHIFT_IN) continue;
      this.#stream.write(output.subarray(from, (from = at)), this.#visit);
      this.#pen.shifted = output[at] === SHIFT_OUT;
    }
    this.#stream.write(from > 0 ? output.subarray(from) : output, this.#visit);
  }

  /** A new size ends the scrolling region: xterm's ScreenResize. */
  resize(): void {
    this.#region = { top: 0, bottom: 0 };
  }

  /** Colours and moves are most of all sequences, and need no token. */
  readonly #visit = (bytes: Buffer, start: number, end: number): void => {
    const first = bytes[start + 2] ?? 0;
    const final = bytes[end - 1] as number;
    const isPlain = bytes[start + 1] === 0x5b && (first < 0x3c || first > 0x3f);
    if (isPlain && final === 0x6d) this.#pen.setStyles(bytes, start + 2, end);
    else if (!isPlain || final >= 0x68) this.#apply(tokenAt(bytes, start));
  };

  #apply({ name, numbers, text }: Token): void {
    const [first = 0, second = 0] = numbers;
    switch (name) {
      case '[?h':
      case '[?l':
        return numbers.forEach((number) => this.#set(number, name === '[?h'));
      // XTSAVE and XTRESTORE.
      case '[?s':
      case '[?r':
        for (const mode of NAMES.filter((one) => numbers.includes(PRIVATE_MODES[one].number))) {
          if (name === '[?s') this.#saved[mode] = this.isOn(mode);
          else if (mode in this.#saved)
            this.#set(PRIVATE_MODES[mode].number, Boolean(this.#saved[mode]));
        }
        return;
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
      case '[h':
      case '[l':
        if (numbers.includes(INSERT)) this.#others.insertMode = name === '[h';
        return;
      case '[r':
        // Terminals ignore a region of less than two rows.
        if (second === 0 || second > Math.max(first, 1))
          this.#region = { top: first, bottom: second };
        return;
      case '[ q':
        this.#others.cursorShape = first > STEADY_BLOCK;
        return;
      case '7':
      case '8':
        return this.#set(SAVE_CURSOR, name === '7');
      case ']':
        if (text.startsWith('8;', 2)) this.#others.link = /^..8;[^;]*;[^\x07\x1b]/.test(text);
        if (text.startsWith('9;4', 2)) this.#others.progress = /^..9;4;0*[1-9]/.test(text);
        return;
      case 'c':
        [this.#changed, this.#kitty, this.#alternateScreen] = [[], new KittyFlags(), false];
        this.#others.cursorShape = false;
        return this.#softReset();
      case '[!p':
        return this.#softReset();
      default:
        if (name?.[0] === '(') this.#pen.g0 = name === '(0';
        if (name?.[0] === ')') this.#pen.g1 = name === ')0';
    }
  }

  #softReset(): void {
    [this.#otherKeys, this.#pen, this.#savedPens] = [0, new Pen(), []];
    this.#others.insertMode = this.#others.link = false;
    this.resize();
    this.#reset(ModeFlag.SoftReset);
  }

  #set(number: number, on: boolean): void {
    const withCursor = number === SAVE_CURSOR || number === ALTERNATE_WITH_CURSOR;
    if (withCursor && on) this.#savedPens[Number(this.#alternateScreen)] = this.#pen.copy();
    if (ALTERNATE_SCREEN_MODES.includes(number)) this.#alternateScreen = on;
    if (withCursor && !on)
      this.#pen = this.#savedPens[Number(this.#alternateScreen)]?.copy() ?? new Pen();
    const name = NAMES.find((one) => PRIVATE_MODES[one].number === number);
    if (!name) return;
    if (name === 'synchronizedOutput' && !this.isOn(name)) this.#frameSince = now();
    const { flags } = PRIVATE_MODES[name];
    if (flags & ModeFlag.MouseTracking || (on && flags & ModeFlag.MouseEncoding))
      this.#encodingIsSpent = !on;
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
