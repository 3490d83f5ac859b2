// The screen modes that ttysig follows. The build writes native/escapes/mode_table.h from this file.
// "XTerm Control Sequences" (ctlseqs) describes them under DECSET.

export enum ModeFlag {
  /** A new terminal has it on. */
  StartsOn = 1,
  /** It changes or adds input. */
  Input = 2,
  /** The terminal sends input that no key stands for. */
  Reports = 4,
  /** Which mouse events are reported. Resetting one of these resets all. */
  MouseTracking = 8,
  /** How they are written. The one that was set last counts. */
  MouseEncoding = 16,
  /** The two forms of the SGR encoding. Resetting one resets both. */
  SgrMouse = 32,
  /** A soft reset (DECSTR) resets it. */
  SoftReset = 64,
  /** But not in every terminal, so a guard still undoes it. */
  SoftResetVaries = 128,
  /** The user may have set it, so it is reset only if the program has set it. */
  Preference = 256,
}

const MOUSE = ModeFlag.Input | ModeFlag.Reports | ModeFlag.MouseTracking;
const VARIES = ModeFlag.SoftReset | ModeFlag.SoftResetVaries;

/** The private modes, which `CSI ? number h` sets and `CSI ? number l` resets. */
export const PRIVATE_MODES = {
  applicationCursor: { number: 1, flags: ModeFlag.Input | ModeFlag.SoftReset },
  reverseVideo: { number: 5, flags: 0 },
  lineWrap: { number: 7, flags: ModeFlag.StartsOn | VARIES },
  cursorBlinks: { number: 12, flags: ModeFlag.Preference },
  cursorVisible: { number: 25, flags: ModeFlag.StartsOn | ModeFlag.SoftReset },
  applicationKeypad: { number: 66, flags: ModeFlag.Input | ModeFlag.SoftReset },
  mousePresses: { number: 9, flags: MOUSE },
  mouseClicks: { number: 1000, flags: MOUSE },
  mouseHighlights: { number: 1001, flags: MOUSE },
  mouseDrags: { number: 1002, flags: MOUSE },
  mouseMoves: { number: 1003, flags: MOUSE },
  focusReports: { number: 1004, flags: ModeFlag.Input | ModeFlag.Reports | VARIES },
  wheelSendsArrows: { number: 1007, flags: ModeFlag.Preference },
  utf8Mouse: { number: 1005, flags: ModeFlag.MouseEncoding },
  urxvtMouse: { number: 1015, flags: ModeFlag.MouseEncoding },
  sgrMouse: { number: 1006, flags: ModeFlag.MouseEncoding | ModeFlag.SgrMouse },
  sgrPixelMouse: { number: 1016, flags: ModeFlag.MouseEncoding | ModeFlag.SgrMouse },
  bracketedPaste: { number: 2004, flags: ModeFlag.Input | VARIES },
  synchronizedOutput: { number: 2026, flags: VARIES },
  graphemeClusters: { number: 2027, flags: ModeFlag.Preference },
  colourSchemeReports: { number: 2031, flags: ModeFlag.Input | ModeFlag.Reports },
  sizeReports: { number: 2048, flags: ModeFlag.Input | ModeFlag.Reports },
};

/** The private modes that switch to the alternate screen. */
export const ALTERNATE_SCREEN_MODES = [47, 1047, 1049];
