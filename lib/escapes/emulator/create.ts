import type * as Headless from '@xterm/headless';
import { canLoadLate } from '../../base';
import { boundCounts } from './repeat-counts';
import type { Xterm } from './xterm-types';
import { assumedSize, type Size } from './size';
import { WIDTHS, withEmoji } from './widths';

// Loaded late, because it is larger than all the rest and most programs never need it.
const xterm = (): typeof Headless => require('./xterm') as never;
if (!canLoadLate) xterm();

/** A terminal emulator with no scrollback. */
export function createXterm(size: Size): Xterm {
  const { rows, columns } = assumedSize(size);
  const terminal = new (xterm().Terminal)({
    rows,
    cols: columns,
    scrollback: 0,
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { getWinSizeChars: true },
  }) as Xterm;
  terminal.unicode.register(withEmoji(terminal._core.unicodeService._activeProvider));
  terminal.unicode.activeVersion = WIDTHS;
  boundCounts(terminal);
  return terminal;
}

/** Acts on output at once. xterm.js's own write() waits on a timer, which fake timers would hold back. */
export function writeTo(terminal: Xterm, output: string | Uint8Array): void {
  terminal._core._writeBuffer.writeSync(output);
}
