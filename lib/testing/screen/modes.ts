import { now } from '../../base';
import type { ScreenModes } from '../types';
import { KittyFlags } from './kitty-flags';

const ESC = 0x1b;
/** A change of private modes or of the keyboard, a soft reset, or a full one. */
const CHANGES = /\x1b(?:\[([?<=>])([\d;]{0,128})([hlmnu])|\[!p|c)/g;
const UNFINISHED = /^\x1b(?:\[(?:!|[?<=>][\d;]{0,128})?)?$/;

const ALTERNATE_SCREENS = [47, 1047, 1049];
const MOUSE_MODES = [9, 1000, 1002, 1003];
const MOUSE_ENCODINGS = [1005, 1006, 1015, 1016];

/** What a soft reset switches off. */
const soft = {
  /** The cursor keys send `SS3` and not `CSI`. */
  applicationCursor: false,
  cursorHidden: false,
  bracketedPaste: false,
  focusReports: false,
  /** The level of xterm's modifyOtherKeys. */
  otherKeys: 0,
  /** When the synchronised frame began that has not ended yet. */
  frameSince: undefined as number | undefined,
};

const initial = {
  ...soft,
  alternateScreen: false,
  /** These two are the numbers of the private modes in force, or 0. */
  mouse: 0,
  mouseEncoding: 0,
};

export type ModeValues = typeof initial & { kittyFlags: number };

/** Follows the modes that a program switches in its terminal. Keys depend on them, and so need no emulator. */
export class Modes {
  #values = { ...initial };
  #kitty = new KittyFlags();
  #unfinished = '';

  get values(): ModeValues {
    return { ...this.#values, kittyFlags: this.#kitty.on(this.#values.alternateScreen) };
  }

  get ofScreen(): ScreenModes {
    const { alternateScreen, cursorHidden, mouse, bracketedPaste, kittyFlags } = this.values;
    const kittyKeyboard = kittyFlags !== 0;
    return { alternateScreen, cursorHidden, mouse: mouse !== 0, bracketedPaste, kittyKeyboard };
  }

  /** The names of those that are on, and that would trouble a shell. */
  get leftOn(): string[] {
    const { focusReports, otherKeys } = this.#values;
    const all = { ...this.ofScreen, focusReports, modifyOtherKeys: otherKeys > 0 };
    return Object.entries(all).flatMap(([name, on]) => (on ? name : []));
  }

  follow(output: Buffer): void {
    if (!this.#unfinished && !output.includes(ESC)) return;
    const text = this.#unfinished + output.toString('latin1');
    for (const [whole, prefix, parameters, final] of text.matchAll(CHANGES)) {
      if (prefix) this.#change(prefix, parameters?.split(';').map(Number) ?? [], final);
      else if (whole.endsWith('p')) Object.assign(this.#values, soft);
      else [this.#values, this.#kitty] = [{ ...initial }, new KittyFlags()];
    }
    this.#unfinished = UNFINISHED.exec(text.slice(text.lastIndexOf('\x1b')))?.[0] ?? '';
  }

  #change(prefix: string, numbers: number[], final: string | undefined): void {
    const [first, second] = numbers;
    if (final === 'u') this.#kitty.change(this.#values.alternateScreen, prefix, first, second);
    // With no parameter, `m` resets all of xterm's keyboard.
    if (prefix === '>' && (final === 'm' ? first === 4 || !first : final === 'n' && first === 4))
      this.#values.otherKeys = final === 'm' && first ? (second ?? 0) : 0;
    if (prefix === '?' && (final === 'h' || final === 'l'))
      for (const mode of numbers) this.#switch(mode, final === 'h');
  }

  #switch(mode: number, on: boolean): void {
    const values = this.#values;
    if (mode === 1) values.applicationCursor = on;
    if (mode === 25) values.cursorHidden = !on;
    if (mode === 1004) values.focusReports = on;
    if (mode === 2004) values.bracketedPaste = on;
    if (mode === 2026) values.frameSince = on ? (values.frameSince ?? now()) : undefined;
    if (ALTERNATE_SCREENS.includes(mode)) values.alternateScreen = on;
    if (MOUSE_MODES.includes(mode)) values.mouse = on ? mode : 0;
    if (MOUSE_ENCODINGS.includes(mode) && (on || values.mouseEncoding === mode))
      values.mouseEncoding = on ? mode : 0;
  }
}
