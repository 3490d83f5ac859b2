// The speeds that a Termios was made or last applied with. They are in a private field, since a property would show in
// comparisons, and a WeakMap would slow every tcgetattr down.
import type { Speeds } from './speeds';

/** A subclass adds its private fields to whatever this constructor returns. */
const Same = function (target: object) {
  return target;
} as unknown as new (target: object) => object;

export class Origin extends Same {
  #speeds: Speeds | undefined;

  static set(target: object, speeds: Speeds): void {
    (#speeds in target ? target : new Origin(target)).#speeds = speeds;
  }

  static get(target: object): Speeds | undefined {
    return #speeds in target ? target.#speeds : undefined;
  }
}
