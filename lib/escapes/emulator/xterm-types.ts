// The parts of xterm.js that have no public equivalent. Its version is pinned for their sake.
import type * as Headless from '@xterm/headless';

export interface XtermCell extends Headless.IBufferCell {
  content: number;
  /** The colour and some of the styles, as bits. Both are 0 for plain text. */
  fg: number;
  bg: number;
  extended: { urlId: number };
  hasExtendedAttrs(): number;
}

export interface XtermLine {
  isWrapped: boolean;
  getCodePoint(x: number): number;
  getString(x: number): string;
  getTrimmedLength(): number;
  translateToString(trim: boolean, from?: number, to?: number): string;
  clone(): XtermLine;
  loadCell(x: number, cell: XtermCell): void;
  fill(cell: XtermCell): void;
  resize(columns: number, filling: XtermCell): void;
}

export interface XtermBuffer {
  x: number;
  y: number;
  /** How many of `lines` lie above the screen. */
  ybase: number;
  savedX: number;
  savedY: number;
  scrollTop: number;
  scrollBottom: number;
  lines: { length: number; get(y: number): XtermLine };
  /** One for each row of each link. */
  markers: Headless.IMarker[];
  getNullCell(): XtermCell;
}

export interface Xterm extends Headless.Terminal {
  _core: {
    buffer: XtermBuffer;
    buffers: { normal: XtermBuffer; alt: XtermBuffer };
    coreService: { isCursorHidden: boolean };
    optionsService: { rawOptions: Headless.ITerminalOptions };
    unicodeService: {
      _activeProvider: Headless.IUnicodeVersionProvider;
      wcwidth(code: number): number;
    };
    _bufferService: { onScroll(listener: () => void): void; scroll(...args: unknown[]): void };
    _inputHandler: {
      print(codes: Uint32Array, start: number, end: number): void;
      lineFeed(): boolean;
    };
    _oscLinkService: {
      getLinkData(id: number): { uri: string } | undefined;
      /** Its result goes into each cell of the link, as `urlId`. */
      registerLink(link: { uri: string }): unknown;
    };
    _writeBuffer: { writeSync(data: string | Uint8Array): void };
    /** Unlike the public one, this gives a handler the parameters themselves, and no copy. */
    registerCsiHandler(
      id: Headless.IFunctionIdentifier,
      handler: (given: { params: Int32Array }) => boolean,
    ): void;
  };
}
