import {
  invalid,
  isOneOf,
  show,
  unknownName,
  unsupported,
  wrongType,
  wrongValue,
} from '../../base';
import { CHAR_NAMES, type CharName, keyIn, parseChar, slotOf, type Termios } from '../../termios';
import type { ModeValues } from '../../escapes/mode-tracker';
import type { SignalName } from '../types';
import { type KeyCombo, isCharacter, KEY_NAMES, MODIFIERS, parseCombo } from './key-names';
import { kittySequence } from './kitty-keys';
import { xtermSequence } from './xterm-keys';

const MAX_KEY = 64;
const NOTATIONS =
  "a character or a key's name, like 'x', 'enter', 'ctrl+left' or '^C'. For more than one character, use write()";

const SIGNAL_KEYS: Partial<Record<SignalName, CharName>> = {
  SIGINT: 'intr',
  SIGQUIT: 'quit',
  SIGTSTP: 'susp',
  SIGINFO: 'status',
};

/** A key of the keyboard, one of the terminal's special characters, or a byte. */
export type Key = KeyCombo | CharName | number;

/** A byte in one of stty's notations. Their errors speak of settings, so only that of a number is kept. */
function byteOf(key: unknown): number | undefined {
  try {
    return parseChar('key', key) ?? undefined;
  } catch (error) {
    if (error instanceof RangeError) throw error;
    return undefined;
  }
}

/** Throws for a key that no terminal of this system has. */
export function parseKey(key: unknown): Key {
  const name = typeof key === 'string' ? key.trim().toLowerCase() : '';
  if (isOneOf(CHAR_NAMES, name)) {
    if (slotOf(name) !== undefined) return name;
    throw unsupported(`${process.platform} has no ${name} character.`);
  }
  const combo = typeof key === 'string' && key.length <= MAX_KEY ? parseCombo(key) : undefined;
  if (combo && (isCharacter(combo.key) || KEY_NAMES.includes(combo.key))) return combo;
  const byte = combo?.held ? undefined : byteOf(key);
  if (byte !== undefined) return byte;
  const modifier = /^([a-z]+)\s*\+./i.exec(combo?.key ?? '')?.[1];
  if (modifier) throw unknownName('modifier key', modifier, Object.keys(MODIFIERS));
  if (combo && (combo.held || /^[a-z][a-z\d]+$/.test(combo.key)))
    throw unknownName('key', combo.key, [...KEY_NAMES, ...(combo.held ? [] : CHAR_NAMES)]);
  throw (typeof key === 'string' || key === null ? wrongValue : wrongType)('key', NOTATIONS, key);
}

/** What the terminal gets for a key. */
export function keyBytes(given: unknown, termios: Termios, modes: ModeValues): Buffer {
  const key = parseKey(given);
  if (typeof key === 'object') {
    const sequence = (modes.kittyFlags ? kittySequence : xtermSequence)(key, modes);
    if (sequence !== undefined) return Buffer.from(sequence);
    throw invalid(
      `key must be one that a terminal can send. It can send ${show(given)} only under a keyboard protocol that the program has not switched on.`,
    );
  }
  const byte = typeof key === 'number' ? key : keyIn(termios, key);
  if (byte !== undefined) return Buffer.of(byte);
  throw invalid(`The terminal's ${key} character is disabled, so there is no key to press.`);
}

const hasKey = (bytes: Uint8Array, termios: Termios, names: CharName[]): boolean =>
  names.some((name) => {
    const byte = keyIn(termios, name);
    if (byte === undefined) return false;
    return bytes.includes(byte) || (termios.flag('istrip') && bytes.includes(byte | 0x80));
  });

/** Whether the settings make a signal key of any of these bytes. It only decides how hard to look. */
export const shouldSignal = (bytes: Uint8Array, termios: Termios): boolean =>
  termios.flag('isig') && hasKey(bytes, termios, ['intr', 'quit', 'susp']);

/** Whether the settings make any of these bytes the key for this signal. */
export function isKeyFor(signal: SignalName, bytes: Uint8Array, termios: Termios): boolean {
  const name = SIGNAL_KEYS[signal];
  return name !== undefined && termios.flag('isig') && hasKey(bytes, termios, [name]);
}

/** Whether the kernel acts on these bytes itself, so that no program is to read them. */
export const isForKernel = (bytes: Uint8Array, termios: Termios): boolean =>
  shouldSignal(bytes, termios) ||
  (termios.flag('ixon') && hasKey(bytes, termios, ['start', 'stop']));
