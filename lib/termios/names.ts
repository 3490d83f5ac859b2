// stty's names, and where each lives in a termios structure on this system.
import { isOneOf } from '../base';
import { constants } from './constants';

/** The fields of a termios structure. */
export interface Fields {
  c_iflag: number;
  c_oflag: number;
  c_cflag: number;
  c_lflag: number;
  c_cc: Uint8Array;
  ispeed: number;
  ospeed: number;
}

// In the order of `stty -a`. A flag of several bits comes before the flags of its parts.
// prettier-ignore
export const FLAGS = {
  c_cflag: [
    'parenb', 'parodd', 'cmspar', 'hupcl', 'cstopb', 'cread', 'clocal', 'crtscts', 'ccts_oflow',
    'crts_iflow', 'cdtr_iflow', 'cdsr_oflow', 'cdtrcts', 'mdmbuf', 'cno_rtsdtr',
  ],
  c_iflag: [
    'ignbrk', 'brkint', 'ignpar', 'parmrk', 'inpck', 'istrip', 'inlcr', 'igncr', 'icrnl', 'ixon',
    'ixoff', 'iuclc', 'ixany', 'imaxbel', 'iutf8',
  ],
  c_oflag: [
    'opost', 'olcuc', 'ocrnl', 'onlcr', 'onocr', 'onlret', 'ofill', 'ofdel', 'oxtabs', 'onoeot',
  ],
  c_lflag: [
    'isig', 'icanon', 'iexten', 'echo', 'echoe', 'echok', 'echonl', 'noflsh', 'xcase', 'tostop',
    'echoprt', 'echoctl', 'echoke', 'flusho', 'extproc', 'pendin', 'altwerase', 'nokerninfo',
  ],
} as const;

export type FlagField = keyof typeof FLAGS;
export const FLAG_FIELDS = Object.keys(FLAGS) as FlagField[];

/** stty's name for an on-or-off setting, on any system. */
export type FlagName = (typeof FLAGS)[FlagField][number];
export const FLAG_NAMES: readonly FlagName[] = Object.values(FLAGS).flat();

// prettier-ignore
export const CHAR_NAMES = [
  'intr', 'quit', 'erase', 'erase2', 'kill', 'eof', 'eol', 'eol2', 'swtch', 'start', 'stop', 'susp',
  'dsusp', 'rprnt', 'werase', 'lnext', 'discard', 'status',
] as const;

/** stty's name for a special character, on any system. */
export type CharName = (typeof CHAR_NAMES)[number];

/** Fields of several bits. stty writes a value as the prefix and the number: `cs8`, `tab3`. */
export const CHOICES = {
  csize: { field: 'c_cflag', prefix: 'cs', values: [5, 6, 7, 8] },
  nldly: { field: 'c_oflag', prefix: 'nl', values: [0, 1, 2, 3] },
  crdly: { field: 'c_oflag', prefix: 'cr', values: [0, 1, 2, 3] },
  tabdly: { field: 'c_oflag', prefix: 'tab', values: [0, 1, 2, 3] },
  bsdly: { field: 'c_oflag', prefix: 'bs', values: [0, 1] },
  vtdly: { field: 'c_oflag', prefix: 'vt', values: [0, 1] },
  ffdly: { field: 'c_oflag', prefix: 'ff', values: [0, 1] },
} as const;

export type ChoiceName = keyof typeof CHOICES;
export const CHOICE_NAMES = Object.keys(CHOICES) as ChoiceName[];

export function fieldOf(name: FlagName): FlagField {
  return FLAG_FIELDS.find((field) => isOneOf(FLAGS[field], name)) ?? 'c_lflag';
}

/** The bits of a flag or of a field of several bits; `undefined` if this system lacks it. */
export function maskOf(name: FlagName | ChoiceName): number | undefined {
  return constants[name.toUpperCase()];
}

export function bitsOf(name: ChoiceName, value: number): number | undefined {
  return constants[`${CHOICES[name].prefix.toUpperCase()}${value}`];
}

/** The index in c_cc; `undefined` if this system lacks it. */
export function slotOf(name: CharName | 'min' | 'time'): number | undefined {
  if (name === 'rprnt') return constants.VREPRINT;
  if (name === 'swtch') return constants.VSWTC ?? constants.VSWTCH;
  return constants[`V${name.toUpperCase()}`];
}

/** The byte of a special character; `undefined` if it is disabled, or this system lacks it. */
export function keyIn({ c_cc }: Pick<Fields, 'c_cc'>, name: CharName): number | undefined {
  const byte = c_cc[slotOf(name) ?? -1];
  return byte === constants._POSIX_VDISABLE ? undefined : byte;
}
