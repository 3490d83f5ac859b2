import {
  addon,
  boolean,
  callback,
  descriptor,
  type Fd,
  keysOf,
  outOfRange,
  string,
} from '../../base';
import type { Settings } from '../../termios';
import { holdHooks, prepareGuards } from '../node/hooks';
import type { ConfigureOptions, Guard } from '../types';
import { addGuard, Trait } from './guard';
import { guardEndedBy } from './handle';

const MAX_SEQUENCE = 4096;

export function sequence(name: string, value: unknown = ''): string {
  const text = string(name, value);
  const size = Buffer.byteLength(text);
  if (size > MAX_SEQUENCE)
    throw outOfRange(`The size of ${name}`, `at most ${MAX_SEQUENCE} bytes`, size);
  return text;
}

export function guardSettings(fd: Fd, settings: Settings, options: ConfigureOptions = {}): Guard {
  const number = descriptor(fd);
  keysOf('options', options, ['enter', 'leave', 'onResume', 'flush']);
  const { enter, leave, onResume, flush = false } = options;
  if (onResume !== undefined) callback('onResume', onResume);
  const { end } = addGuard(number, settings, {
    enter: sequence('enter', enter),
    leave: sequence('leave', leave),
    onResume: onResume && (() => onResume()),
    traits: boolean('flush', flush) ? Trait.Flush : 0,
  });
  return guardEndedBy(end);
}

export function keepAtExit(): void {
  prepareGuards();
  addon().preserveOnExit();
  holdHooks();
}
