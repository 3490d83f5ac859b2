// Keys as the kitty keyboard protocol and xterm's modifyOtherKeys report them.
import { controlByte } from '../termios';

// CSI key[:shifted[:base]] [; modifiers[:event] [; text]] u
const KITTY = /^\x1b\[(\d+)(?::(\d*)(?::(\d*))?)?(?:;(\d*)(?::(\d+))?(?:;[\d:]*)?)?u$/;
// CSI 27 ; modifiers ; key ~
const XTERM = /^\x1b\[27;(\d+);(\d+)~$/;

const SHIFT = 1;
const CTRL = 4;
/** Caps Lock and Num Lock. */
const LOCKS = 64 | 128;
const RELEASE = '3';

/** The byte that a reported key would send without the protocol. `undefined` for anything else, and for a release. */
export function byteOfReport(sequence: string): number | undefined {
  const xterm = XTERM.exec(sequence);
  if (xterm) return legacyByte(Number(xterm[2]), Number(xterm[1]) - 1);

  const [, key, shifted, base, modifiers, event] = KITTY.exec(sequence) ?? [];
  if (key === undefined || event === RELEASE) return undefined;
  const held = Number(modifiers || 1) - 1;
  if (held & SHIFT) return shifted ? legacyByte(Number(shifted), held) : undefined;
  // On a Cyrillic layout, say, Ctrl goes with the key's place on a Latin one.
  return legacyByte(Number(Number(key) > 0x7f && held & CTRL && base ? base : key), held);
}

function legacyByte(code: number, held: number): number | undefined {
  if (code > 0x7f || held & ~(SHIFT | CTRL | LOCKS)) return undefined;
  if (!(held & CTRL)) return code;
  const key = String.fromCharCode(code);
  // Ctrl-Shift-Z is a key of its own, which is what these protocols are for.
  return held & SHIFT && /[a-z]/i.test(key) ? undefined : controlByte(key);
}
