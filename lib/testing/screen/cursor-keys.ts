const ESC = 0x1b;
/** A change of private modes, a soft reset, or a full one. */
const CHANGES = /\x1b(?:\[\?([\d;]*)([hl])|\[!p|c)/g;
const UNFINISHED = /^\x1b(?:\[(?:!|\?[\d;]{0,128})?)?$/;

/** Follows the one mode that named keys depend on, so that pressing one needs no emulator. */
export class CursorKeys {
  /** The cursor keys send `SS3` and not `CSI`. */
  application = false;
  #unfinished = '';

  follow(output: Buffer): void {
    if (!this.#unfinished && !output.includes(ESC)) return;
    const text = this.#unfinished + output.toString('latin1');
    for (const [, modes, final] of text.matchAll(CHANGES)) {
      if (modes?.split(';').map(Number).includes(1) ?? true) this.application = final === 'h';
    }
    this.#unfinished = UNFINISHED.exec(text.slice(text.lastIndexOf('\x1b')))?.[0] ?? '';
  }
}
