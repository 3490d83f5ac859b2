import { addon, boolean, callback, descriptor, type Fd, keysOf, outOfRange, string } from '../base';
import { GuardFlag } from '../base/enums';
import type { Settings } from '../termios';
import { holdHooks, prepareGuards } from '../node/process-hooks';
import type { ConfigureOptions, Guard } from './types';
import { addGuard, guardEndedBy } from './guard';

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
    flags: boolean('flush', flush) ? GuardFlag.Flush : 0,
  });
  return guardEndedBy(end);
}

export function keepAtExit(): void {
  prepareGuards();
  addon().preserveOnExit();
  holdHooks();
}
