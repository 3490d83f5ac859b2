// The parts of xterm.js that have no public equivalent. Its version is pinned for their sake.
import type * as Xterm from '@xterm/headless';

export interface Cell extends Xterm.IBufferCell {
  content: number;
  /** The colour and some of the styles, as bits. Both are 0 for plain text. */
  fg: number;
  bg: number;
  extended: { urlId: number };
  hasExtendedAttrs(): number;
}

export interface Line {
  isWrapped: boolean;
  getCodePoint(x: number): number;
  getString(x: number): string;
  getTrimmedLength(): number;
  translateToString(trim: boolean, from?: number, to?: number): string;
  clone(): Line;
  loadCell(x: number, cell: Cell): void;
  fill(cell: Cell): void;
  resize(columns: number, filling: Cell): void;
}

interface Screen {
  x: number;
  y: number;
  /** How many of `lines` lie above the screen. */
  ybase: number;
  savedX: number;
  savedY: number;
  scrollTop: number;
  scrollBottom: number;
  lines: { length: number; get(y: number): Line };
  /** One for each row of each link. */
  markers: Xterm.IMarker[];
  getNullCell(): Cell;
}

export interface Terminal extends Xterm.Terminal {
  _core: {
    buffer: Screen;
    buffers: { normal: Screen; alt: Screen };
    coreService: { isCursorHidden: boolean };
    optionsService: { rawOptions: Xterm.ITerminalOptions };
    unicodeService: {
      _activeProvider: Xterm.IUnicodeVersionProvider;
      wcwidth(code: number): number;
    };
    _bufferService: { onScroll(listener: () => void): void; scroll(...args: unknown[]): void };
    _inputHandler: {
      print(codes: Uint32Array, start: number, end: number): void;
      lineFeed(): boolean;
    };
    _oscLinkService: { getLinkData(id: number): { uri: string } | undefined };
    _writeBuffer: { writeSync(data: string | Uint8Array): void };
    /** Unlike the public one, this gives a handler the parameters themselves, and no copy. */
    registerCsiHandler(
      id: Xterm.IFunctionIdentifier,
      handler: (given: { params: Int32Array }) => boolean,
    ): void;
  };
}
