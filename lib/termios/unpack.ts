// A Termios from the addon's integers.
import { agreement, newPacked, pack } from './packed';
import type { Settings } from './settings';
import { Termios } from './termios';

const Constructor = Termios as unknown as new (packed: Uint32Array) => Termios;

export function unpack(packed: Uint32Array): Termios {
  return new Constructor(packed);
}

/** A mask of all that `settings` name, whatever the state that they are applied to. */
export function maskOfSettings(settings: Settings): Uint32Array {
  const appliedTo = (field: number): Uint32Array =>
    pack(unpack(newPacked().fill(field)).with(settings));
  return agreement(appliedTo(0), appliedTo(0xffffffff));
}
