// How the next character is drawn: the state that a terminal saves with its cursor.

/** For each of SGR's styles, the parameters that switch it on, and the one that switches it off. */
const STYLES = {
  bold: [[1], 22],
  dim: [[2], 22],
  italic: [[3], 23],
  underline: [[4, 21], 24],
  blinking: [[5, 6], 25],
  inverse: [[7], 27],
  concealed: [[8], 28],
  strikethrough: [[9], 29],
  overline: [[53], 55],
  foreground: [[30, 31, 32, 33, 34, 35, 36, 37, 38, 90, 91, 92, 93, 94, 95, 96, 97], 39],
  background: [[40, 41, 42, 43, 44, 45, 46, 47, 48, 100, 101, 102, 103, 104, 105, 106, 107], 49],
} satisfies Record<string, [number[], number]>;

export type PenMode = keyof typeof STYLES | 'lineDrawing';

/** By parameter, a bit for each style that it switches. */
const [ON, OFF] = [new Int32Array(108), new Int32Array(108).fill(-1, 0, 1)];
Object.values(STYLES).forEach(([on, off], bit) => {
  for (const code of on) ON[code] = 1 << bit;
  OFF[off] = (OFF[off] as number) | (1 << bit);
});

const [COLON, SEMICOLON] = [0x3a, 0x3b];

export class Pen {
  styles = 0;
  /** Whether G0 and G1 are the line-drawing set, and whether G1 is in use. */
  g0 = false;
  g1 = false;
  shifted = false;

  get modes(): Record<PenMode, boolean> {
    const styles = Object.keys(STYLES).map((name, bit) => [
      name,
      Boolean((this.styles >> bit) & 1),
    ]);
    const lineDrawing = this.shifted ? this.g1 : this.g0;
    return { ...Object.fromEntries(styles), lineDrawing } as Record<PenMode, boolean>;
  }

  copy(): Pen {
    return Object.assign(new Pen(), this);
  }

  /** Acts on the parameters of an SGR, which end with its `m`. It makes no strings, since a log may have millions. */
  setStyles(bytes: Buffer, start: number, end: number): void {
    // After a colour's 38, 48 or 58: -1 until its form is known, and then how many numbers are left of it.
    let colour = 0;
    let code = 0;
    let subParameter = -1;
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number;
      if (byte < 0x30) return;
      if (byte < COLON) {
        if (subParameter < 0) code = code * 10 + byte - 0x30;
        else subParameter += byte - 0x30;
      } else if (byte === COLON) {
        subParameter = Math.max(subParameter, 0);
      } else if (byte === SEMICOLON || at === end - 1) {
        if (colour !== 0) {
          colour = colour > 0 ? colour - 1 : code === 2 ? 3 : Number(code === 5);
        } else {
          // `4:0` is the underline of no kind.
          this.#set(code === 4 && subParameter === 0 ? 24 : code);
          if (subParameter < 0 && (code === 38 || code === 48 || code === 58)) colour = -1;
        }
        code = 0;
        subParameter = -1;
      }
    }
  }

  #set(code: number): void {
    this.styles = (this.styles & ~(OFF[code] ?? 0)) | (ON[code] ?? 0);
  }
}
