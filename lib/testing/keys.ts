import { invalid, isOneOf, unknownName, unsupported, wrongValue } from '../base';
import { CHAR_NAMES, constants, parseChar, slotOf, type Termios } from '../termios';
import { type Chord, KEY_NAMES, parseChord, sequenceOf } from './named-keys';

const MAX_KEY = 64;

/** A key as its modifiers and its name, unless it is a character in one of stty's notations. */
export function chordOf(key: unknown): Chord | undefined {
  if (typeof key !== 'string' || key.length > MAX_KEY) return undefined;
  const chord = parseChord(key);
  const isWord = /^[a-z][a-z\d]+$/.test(chord.key);
  return chord.held || (isWord && !isOneOf(CHAR_NAMES, chord.key)) ? chord : undefined;
}

/** What the terminal gets for a key. */
export function keyBytes(key: unknown, termios: Termios, applicationCursor: boolean): Buffer {
  const chord = chordOf(key);
  if (!chord) return Buffer.of(keyByte(key, termios));
  const sequence = sequenceOf(chord, applicationCursor);
  if (sequence !== undefined) return Buffer.from(sequence, 'latin1');
  if (chord.key.length === 1) throw wrongValue('key', 'one that a terminal can send', key);
  throw unknownName('key', chord.key, [...(chord.held ? [] : CHAR_NAMES), ...KEY_NAMES]);
}

/** The byte of a key, given as a character or by the name of one of the terminal's. */
function keyByte(key: unknown, termios: Termios): number {
  const name = typeof key === 'string' ? key.trim().toLowerCase() : '';
  if (isOneOf(CHAR_NAMES, name)) {
    const slot = slotOf(name);
    if (slot === undefined) throw unsupported(`${process.platform} has no ${name} character.`);
    const byte = termios.c_cc[slot];
    if (byte !== undefined && byte !== constants._POSIX_VDISABLE) return byte;
    throw invalid(`The terminal's ${name} character is disabled, so there is no key to press.`);
  }
  const byte = parseChar('key', key);
  if (byte === null) throw wrongValue('key', 'a character', key);
  return byte;
}

/** Whether the settings make a signal key of any of these bytes. It only decides how hard to look. */
export function shouldSignal(bytes: Uint8Array, termios: Termios): boolean {
  const isTyped = (byte: number | undefined): boolean =>
    byte !== undefined &&
    byte !== constants._POSIX_VDISABLE &&
    (bytes.includes(byte) || (termios.flag('istrip') && bytes.includes(byte | 0x80)));
  const keys = (['intr', 'quit', 'susp'] as const).map((name) => termios.c_cc[slotOf(name) ?? -1]);
  return termios.flag('isig') && keys.some(isTyped);
}
