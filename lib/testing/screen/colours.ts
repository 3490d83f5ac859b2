// The emulator's colours: xterm's palette, and by default white on black.
import { integer, unknownName, wrongType } from '../../base';
import type { Colour } from '../types';

/** The colours of text that has none of its own, as '#rrggbb'. */
export type Theme = Record<'foreground' | 'background', `#${string}`>;

// prettier-ignore
const NAMED = {
  black: 0x000000, red: 0xcd0000, green: 0x00cd00, yellow: 0xcdcd00,
  blue: 0x0000ee, magenta: 0xcd00cd, cyan: 0x00cdcd, white: 0xe5e5e5,
  brightBlack: 0x7f7f7f, brightRed: 0xff0000, brightGreen: 0x00ff00, brightYellow: 0xffff00,
  brightBlue: 0x5c5cff, brightMagenta: 0xff00ff, brightCyan: 0x00ffff, brightWhite: 0xffffff,
};
const NAMES = Object.keys(NAMED) as (keyof typeof NAMED)[];

const hex = (rgb: number): `#${string}` => `#${rgb.toString(16).padStart(6, '0')}`;

/** A colour of the palette, or with `direct` one of 24 bits. */
export const colourOf = (value: number, direct = false): Colour =>
  direct ? hex(value) : (NAMES[value] ?? value);

export function hexOf(colour: Colour): string {
  if (typeof colour === 'string')
    return colour.startsWith('#') ? colour : hex(NAMED[colour as keyof typeof NAMED]);
  if (colour >= 232) return hex((8 + 10 * (colour - 232)) * 0x010101);
  const level = (divisor: number): number => {
    const step = Math.floor((colour - 16) / divisor) % 6;
    return step && 55 + 40 * step;
  };
  return hex((level(36) << 16) | (level(6) << 8) | level(1));
}

/** Takes a colour as people write it, chalk's `redBright` and `gray` too. The default is `undefined`. */
export function parseColour(name: string, value: unknown): Colour | undefined {
  if (typeof value === 'number') return colourOf(integer(name, value, 0, 255));
  if (value === undefined) return undefined;
  if (typeof value !== 'string')
    throw wrongType(name, "a colour's name, its number, or '#rrggbb'", value);
  const word = value.length > 40 ? '' : value.toLowerCase().replace(/[\s_-]/g, '');
  if (word === 'default') return undefined;
  if (/^#[\da-f]{6}$/.test(word)) return word as Colour;
  if (/^#[\da-f]{3}$/.test(word)) return word.replace(/\w/g, '$&$&') as Colour;
  const usual = word.replace(/^(.+)bright$/, 'bright$1').replace(/^gr[ae]y$/, 'brightblack');
  const found = NAMES.find((one) => one.toLowerCase() === usual);
  if (found) return found;
  throw unknownName('colour', value, [...NAMES, 'default', '#rrggbb']);
}
