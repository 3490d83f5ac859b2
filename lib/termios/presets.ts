// Words that stand for several settings. stty's mean what they mean to GNU stty, on every system.
import { addon } from '../base';
import { exists, type Value, VALUE_NAMES, type ValueName, writeValue } from './names';
import type { Fields } from './packed';

type Preset = Partial<Record<ValueName, Value>>;

/** The same value for each of the space-separated names. */
const all = (value: Value, names: string): Preset =>
  Object.fromEntries(names.split(' ').map((name) => [name, value]));

const CRT: Preset = { echoe: true, echoctl: true, echoke: true };
const BYTE_AT_A_TIME: Preset = { icanon: false, min: 1, time: 0 };
const NO_PARITY: Preset = { parenb: false, csize: 8 };
const PARITY: Preset = { parenb: true, csize: 7 };

/** Settings that only macOS and the BSDs need. On Linux they do nothing without ICANON: its n_tty.c. */
const beyondLinux = (preset: Preset): Preset =>
  exists('dsusp') || addon().family() !== 'linux' ? preset : {};

// prettier-ignore
const sane = (): Preset => ({
  ...CRT,
  ...all(true, 'cread brkint icrnl imaxbel opost onlcr isig icanon iexten echo echok'),
  ...all(false, 'ignbrk inlcr igncr ixoff iuclc ixany iutf8 olcuc ocrnl onocr onlret ofill ofdel oxtabs'),
  ...all(false, 'echonl noflsh xcase tostop echoprt flusho extproc'),
  ...all(0, 'nldly crdly tabdly bsdly vtdly ffdly time'),
  ...all(null, 'eol eol2 swtch'),
  intr: '^C', quit: '^\\', erase: '^?', erase2: '^H', kill: '^U', eof: '^D', start: '^Q', stop: '^S', susp: '^Z',
  dsusp: '^Y', rprnt: '^R', werase: '^W', lnext: '^V', discard: '^O', status: '^T', min: 1,
});

const cooked = (): Preset => all(true, 'brkint ignpar istrip icrnl ixon opost isig icanon');

/** What stty's raw and cfmakeraw have in common, and then `more` flags off. */
const raw = (more: string): Preset => ({
  ...BYTE_AT_A_TIME,
  ...all(false, `ignbrk brkint parmrk istrip inlcr igncr icrnl ixon opost isig ${more}`),
});

const sttyRaw = (on: boolean): Preset =>
  on ? raw('ignpar inpck ixoff iuclc ixany imaxbel iutf8 xcase') : cooked();

/** The values of the `mode` key. */
export const MODES = {
  // cfmakeraw, as glibc and musl have it.
  raw: (): Preset => ({
    ...raw('echo echonl iexten'),
    ...NO_PARITY,
    // Or a long paste makes the terminal beep: xnu's ttyinput.
    ...beyondLinux({ imaxbel: false }),
  }),
  cbreak: (): Preset => ({
    ...BYTE_AT_A_TIME,
    echo: false,
    isig: true,
    dsusp: null,
    // Or xnu's ttyinput swallows ^V and ^O. IEXTEN stays, since DSUSP needs it: OpenBSD's ttread.
    ...beyondLinux({ lnext: null, discard: null }),
  }),
  cooked,
  sane,
};

/** stty's combination words. Those that take an argument can be negated, and get `false` if they are. */
export const COMBINATIONS: Record<string, (on: boolean) => Preset> = {
  sane,
  ek: () => ({ erase: '^?', kill: '^U' }),
  crt: () => CRT,
  dec: () => ({ ...CRT, ixany: false, intr: '^C', erase: '^?', kill: '^U' }),
  raw: sttyRaw,
  cooked: (on) => sttyRaw(!on),
  cbreak: (on) => ({ icanon: !on }),
  evenp: (on) => (on ? { ...PARITY, parodd: false } : NO_PARITY),
  oddp: (on) => (on ? { ...PARITY, parodd: true } : NO_PARITY),
  pass8: (on) => ({ ...(on ? NO_PARITY : PARITY), istrip: !on }),
  litout: (on) => ({ ...(on ? NO_PARITY : PARITY), istrip: !on, opost: !on }),
  nl: (on) => ({
    icrnl: !on,
    onlcr: !on,
    ...(on ? {} : all(false, 'inlcr igncr ocrnl onlret')),
  }),
  decctlq: (on) => ({ ixany: !on }),
  tabs: (on) => ({ tabdly: on ? 0 : 3, oxtabs: !on }),
  lcase: (on) => all(on, 'xcase iuclc olcuc'),
};

/** Applies the parts of a preset that this system has. */
export function applyPreset(fields: Fields, preset: Preset): void {
  for (const name of VALUE_NAMES) {
    if (name in preset && exists(name)) writeValue(fields, name, preset[name]);
  }
}
