import type { ScreenModes } from '../../escapes/mode-tracker';

export type { ScreenModes };

/** Text to be found as it is, or a regular expression. */
export type Pattern = string | RegExp;

type BasicColour = 'black' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan' | 'white';

/** One of the 16 colours that have names, a number from 16 to 255 in the palette, or `'#rrggbb'`. */
export type Colour = BasicColour | `bright${Capitalize<BasicColour>}` | number | `#${string}`;

/** How a character is drawn. `inverse` does not swap the two colours here. */
export interface Style {
  /** `undefined` for the terminal's default. */
  foreground: Colour | undefined;
  background: Colour | undefined;
  bold: boolean;
  dim: boolean;
  italic: boolean;
  underline: boolean;
  inverse: boolean;
  strikethrough: boolean;
}

/** The parts of a style that a test asks for. A colour may also be written as `'default'`, `'gray'` or `'#f80'`. */
export type WantedStyle = {
  [Part in keyof Style]?:
    (Style[Part] extends boolean ? boolean : Colour | (string & {})) | undefined;
};

/** A cell of the screen, counted from 0. A wide character takes two columns. */
export interface Position {
  row: number;
  column: number;
}

/** Text on the screen, with the place and the style of its first character. */
export interface ScreenMatch extends Position {
  text: string;
  style: Style;
  /** The address, if that character is part of an OSC 8 link. */
  link?: string;
}

/** The terminal that a program finds, when it asks. */
export interface ScreenOptions {
  /** The colour of plain text, as `'#rrggbb'`: the answer to OSC 10, and that of `toSVG`. White by default. */
  foreground?: string | undefined;
  /** The same for the background and OSC 11. Black by default. */
  background?: string | undefined;
  /** Answer the query for the kitty keyboard protocol, so that programs switch it on. */
  kittyKeyboard?: boolean | undefined;
  /** Gets each query's whole sequence. It returns a reply, `null` for none, or `undefined` for the usual one. */
  answer?: ((query: string) => string | null | undefined) | undefined;
}

/** What a person would see at one moment. Only `lines`, `cursor` and `modes` are enumerable. */
export interface Screen {
  /** One string a row, without trailing spaces. */
  lines: string[];
  cursor: Position;
  modes: ScreenModes;
  /** The window's title, or `''`. */
  readonly title: string;
  /** The last 10,000 rows that have scrolled off the top, oldest first. A window of over 100 columns keeps fewer. */
  readonly scrollback: string[];
  /**
   * The first match. Text that the terminal has wrapped matches as one line. It matches by rows too, so `\b`, `^` and
   * `$` can match at the margin. Concealed text matches, and only `toSVG` leaves it out.
   */
  find(pattern: Pattern): ScreenMatch | undefined;
  /** The rows with their styles as tags, for snapshots: `<bold red>error</> no such file`. A `<` of the program's is `<<`. */
  toStyledText(): string;
  /** A picture of it. */
  toSVG(): string;
}

/** Where the mouse points: at the first character of a text, or at a cell. */
export type Target = Pattern | Position;

/** A key that is held during a click. */
type Modifier = 'shift' | 'alt' | 'ctrl';

/** Options of `click` and `drag`. */
export interface ClickOptions {
  /** The left one by default. */
  button?: 'left' | 'middle' | 'right' | undefined;
  modifiers?: Modifier | readonly Modifier[] | undefined;
}

/** Options of `scroll`. */
export interface ScrollOptions {
  /** How many notches the wheel turns: 1 by default, and at most 1,000. */
  times?: number | undefined;
  /** The middle of the screen by default. */
  at?: Target | undefined;
}
