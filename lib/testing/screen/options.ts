// The `screen` option of spawnJob.
import { boolean, callback, keysOf, string, wrongType, wrongValue } from '../../base';
import type { ScreenOptions } from '../types';
import type { Theme } from './colours';

/** The kind of terminal that the emulator stands for. */
export interface Profile extends Theme {
  kittyKeyboard: boolean;
  answer: ScreenOptions['answer'];
}

export const USUAL: Profile = {
  foreground: '#ffffff',
  background: '#000000',
  kittyKeyboard: false,
  answer: undefined,
};

/** `undefined` if the emulator is not to run from the start. */
export function profileOf(screen: boolean | ScreenOptions): Profile | undefined {
  if (typeof screen === 'boolean') return screen ? USUAL : undefined;
  if (typeof screen !== 'object') throw wrongType('screen', 'true or false, or an object', screen);
  keysOf('screen', screen, Object.keys(USUAL), 'screen option');
  const colour = (name: keyof Theme): `#${string}` => {
    const value = string(`screen.${name}`, screen[name] ?? USUAL[name]);
    if (!/^#[\da-f]{6}$/i.test(value)) throw wrongValue(`screen.${name}`, "'#rrggbb'", value);
    return `#${value.slice(1).toLowerCase()}`;
  };
  return {
    foreground: colour('foreground'),
    background: colour('background'),
    kittyKeyboard: boolean('screen.kittyKeyboard', screen.kittyKeyboard ?? false),
    answer: screen.answer === undefined ? undefined : callback('screen.answer', screen.answer),
  };
}
