/** As deep as kitty's own stack. */
const DEPTH = 8;

/** The flags of the kitty keyboard protocol. The normal and the alternate screen each have a stack of them. */
export class KittyFlags {
  readonly #stacks = { normal: [0], alternate: [0] };

  on(alternate: boolean): number {
    return this.#stack(alternate).at(-1) ?? 0;
  }

  /** Acts on `CSI prefix first ; second u`. */
  change(alternate: boolean, prefix: string, first = 0, second = 0): void {
    const stack = this.#stack(alternate);
    if (prefix === '>' && stack.push(first) > DEPTH) stack.shift();
    if (prefix === '<') stack.splice(-(first || 1));
    if (prefix === '=') {
      const old = stack.pop() ?? 0;
      stack.push(second === 2 ? old | first : second === 3 ? old & ~first : first);
    }
    if (stack.length === 0) stack.push(0);
  }

  #stack(alternate: boolean): number[] {
    return this.#stacks[alternate ? 'alternate' : 'normal'];
  }
}
