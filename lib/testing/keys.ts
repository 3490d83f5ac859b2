import { invalid, isOneOf, unknownName, unsupported, wrongValue } from '../base';
import { CHAR_NAMES, constants, formatByte, parseChar, slotOf, type Termios } from '../termios';

/** The byte of a key, given as a character or by the name of one of the terminal's. */
export function keyByte(key: unknown, termios: Termios): number {
  const name = typeof key === 'string' ? key.trim().toLowerCase() : '';
  if (isOneOf(CHAR_NAMES, name)) {
    const slot = slotOf(name);
    if (slot === undefined) throw unsupported(`${process.platform} has no ${name} character.`);
    const byte = termios.c_cc[slot];
    if (byte !== undefined && byte !== constants._POSIX_VDISABLE) return byte;
    throw invalid(`The terminal's ${name} character is disabled, so there is no key to press.`);
  }
  if (/^[a-z]{2,}$/.test(name)) throw unknownName('key', key, CHAR_NAMES);
  const byte = parseChar('key', key);
  if (byte === null) throw wrongValue('key', 'a character', key);
  return byte;
}

/** Whether the settings make a signal key of this byte. It only decides how long `press` may wait. */
export function shouldSignal(byte: number, termios: Termios): boolean {
  const signals = (['intr', 'quit', 'susp'] as const).some(
    (name) => termios.char(name) === formatByte(termios.flag('istrip') ? byte & 0x7f : byte),
  );
  return signals && termios.flag('isig');
}
