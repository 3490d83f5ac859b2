// For each way in which a screen can be left changed: its name, what changes it, and what restores it.
import { ModeFlag, PRIVATE_MODES } from '../../lib/escapes/mode-table';

const NAMES = { cursorVisible: 'cursorHidden', lineWrap: 'lineWrapOff' };

export const CHANGES = [
  ...Object.entries(PRIVATE_MODES).map(([name, { number, flags }]) => [
    flags & ModeFlag.MouseTracking ? 'mouse' : (NAMES[name] ?? name),
    ...[...(flags & ModeFlag.StartsOn ? 'lh' : 'hl')].map((final) => `\x1b[?${number}${final}`),
  ]),
  ['alternateScreen', '\x1b[?47h', '\x1b[?47l'],
  ['lineWrapOff', '\x1b[?7s\x1b[?7l', '\x1b[?7r'],
  ['lineWrapOff', '\x1b[?7l\x1b[?7s\x1b[?7h\x1b[?7r', '\x1b[?7h'],
  ['applicationKeypad', '\x1b=', '\x1b>'],
  ['modifyOtherKeys', '\x1b[>4;1m', '\x1b[>4m'],
  ['kittyKeyboard', '\x1b[=1u', '\x1b[=0u'],
  ['scrollingRegion', '\x1b[1;8r', '\x1b[r'],
  ['scrollingRegion', '\x1b[2r', '\x1b[1;24r'],
  ['insertMode', '\x1b[4h', '\x1b[4l'],
  ['lineDrawing', '\x1b(0', '\x1b(B'],
  ['lineDrawing', '\x1b)0\x0e', '\x0f'],
  ['cursorShape', '\x1b[5 q', '\x1b[2 q'],
  ['link', '\x1b]8;id=1;file:///a\x1b\\', '\x1b]8;;\x1b\\'],
  ['progress', '\x1b]9;4;1;50\x07', '\x1b]9;4;0\x07'],
  ['concealed', '\x1b[8m', '\x1b[28m'],
  ['inverse', '\x1b[7m', '\x1b[m'],
  ['underline', '\x1b[4:3m', '\x1b[4:0m'],
  ['foreground', '\x1b[38;2;0;8;0m', '\x1b[39m'],
  ['background', '\x1b7\x1b[48:5:8m', '\x1b8'],
];
