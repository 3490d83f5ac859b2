import type * as Xterm from '@xterm/headless';
import { boundCounts } from './counts';
import type { Terminal } from './insides';
import { WIDTHS, withEmoji } from './widths';

export interface Size {
  rows: number;
  columns: number;
}

/** A terminal emulator with no scrollback. A size of 0 stands for 24 rows or 80 columns. */
export function createTerminal({ rows, columns }: Size): Terminal {
  // Loaded only here, because it is larger than all the rest and most programs never need it.
  const xterm = require('./xterm') as typeof Xterm;
  const terminal = new xterm.Terminal({
    rows: rows || 24,
    cols: columns || 80,
    scrollback: 0,
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { getWinSizeChars: true },
  }) as Terminal;
  terminal.unicode.register(withEmoji(terminal._core.unicodeService._activeProvider));
  terminal.unicode.activeVersion = WIDTHS;
  boundCounts(terminal);
  return terminal;
}

/** Acts on output at once. xterm.js's own write() waits on a timer, which fake timers would hold back. */
export function writeTo(terminal: Terminal, output: string | Uint8Array): void {
  terminal._core._writeBuffer.writeSync(output);
}
