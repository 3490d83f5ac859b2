import { invalid, isOneOf, unknownName, unsupported, wrongValue } from '../base';
import { CHAR_NAMES, type CharName, keyIn, parseChar, slotOf, type Termios } from '../termios';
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
  const name = charNameOf(key);
  if (!name) return fixedBytes(key, applicationCursor);
  checkPresent(name);
  const byte = keyIn(termios, name);
  if (byte !== undefined) return Buffer.of(byte);
  throw invalid(`The terminal's ${name} character is disabled, so there is no key to press.`);
}

/** Throws for a key that no terminal of this system has. */
export function checkKey(key: unknown): void {
  const name = charNameOf(key);
  if (name) checkPresent(name);
  else fixedBytes(key, false);
}

function charNameOf(key: unknown): CharName | undefined {
  const name = typeof key === 'string' ? key.trim().toLowerCase() : '';
  return isOneOf(CHAR_NAMES, name) ? name : undefined;
}

function checkPresent(name: CharName): void {
  if (slotOf(name) === undefined)
    throw unsupported(`${process.platform} has no ${name} character.`);
}

/** The bytes of a key that does not depend on the terminal's settings. */
function fixedBytes(key: unknown, applicationCursor: boolean): Buffer {
  const chord = chordOf(key);
  if (!chord) {
    const byte = parseChar('key', key);
    if (byte === null) throw wrongValue('key', 'a character', key);
    return Buffer.of(byte);
  }
  const sequence = sequenceOf(chord, applicationCursor);
  if (sequence !== undefined) return Buffer.from(sequence, 'latin1');
  if (chord.key.length === 1) throw wrongValue('key', 'one that a terminal can send', key);
  throw unknownName('key', chord.key, [...(chord.held ? [] : CHAR_NAMES), ...KEY_NAMES]);
}

/** Whether the settings make a signal key of any of these bytes. It only decides how hard to look. */
export function shouldSignal(bytes: Uint8Array, termios: Termios): boolean {
  const isTyped = (byte: number | undefined): boolean =>
    byte !== undefined &&
    (bytes.includes(byte) || (termios.flag('istrip') && bytes.includes(byte | 0x80)));
  const keys = (['intr', 'quit', 'susp'] as const).map((name) => keyIn(termios, name));
  return termios.flag('isig') && keys.some(isTyped);
}
