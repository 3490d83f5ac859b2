import { addon, isSupported, outOfRange, wrongType } from '../base';

// prettier-ignore
type Everywhere =
  | 'NCCS' | '_POSIX_VDISABLE'
  | 'VINTR' | 'VQUIT' | 'VERASE' | 'VKILL' | 'VEOF' | 'VEOL' | 'VEOL2' | 'VSTART' | 'VSTOP' | 'VSUSP'
  | 'VREPRINT' | 'VWERASE' | 'VLNEXT' | 'VDISCARD' | 'VMIN' | 'VTIME'
  | 'IGNBRK' | 'BRKINT' | 'IGNPAR' | 'PARMRK' | 'INPCK' | 'ISTRIP' | 'INLCR' | 'IGNCR' | 'ICRNL'
  | 'IXON' | 'IXANY' | 'IXOFF' | 'IMAXBEL' | 'OPOST' | 'ONLCR' | 'OCRNL' | 'ONOCR' | 'ONLRET'
  | 'CSIZE' | 'CS5' | 'CS6' | 'CS7' | 'CS8' | 'CSTOPB' | 'CREAD' | 'PARENB' | 'PARODD' | 'HUPCL'
  | 'CLOCAL' | 'CRTSCTS' | 'ISIG' | 'ICANON' | 'IEXTEN' | 'ECHO' | 'ECHOE' | 'ECHOK' | 'ECHONL'
  | 'ECHOCTL' | 'ECHOPRT' | 'ECHOKE' | 'NOFLSH' | 'TOSTOP' | 'FLUSHO' | 'PENDIN' | 'EXTPROC'
  | 'TCSANOW' | 'TCSADRAIN' | 'TCSAFLUSH' | 'TCIFLUSH' | 'TCOFLUSH' | 'TCIOFLUSH'
  | 'TCOOFF' | 'TCOON' | 'TCIOFF' | 'TCION'
  | `B${0 | 50 | 75 | 110 | 134 | 150 | 200 | 300 | 600 | 1200 | 1800 | 2400 | 4800 | 9600 | 19200 | 38400 | 57600 | 115200 | 230400}`;

/** The constants of `<termios.h>`. Those that only some systems define may be `undefined`. */
export type Constants = Readonly<Record<Everywhere, number> & Partial<Record<string, number>>>;

/** This system's `<termios.h>`, as the compiler saw it. Frozen; empty if `isSupported` is false. */
export const constants: Constants = Object.freeze(
  (isSupported ? JSON.parse(addon().constantsAsJson()) : {}) as Constants,
);

/** The index in `c_cc` of the key that raises SIGINT. */
export const VINTR: number = constants.VINTR;
/** The index in `c_cc` of the key that raises SIGQUIT. */
export const VQUIT: number = constants.VQUIT;
/** The index in `c_cc` of the key that raises SIGTSTP. */
export const VSUSP: number = constants.VSUSP;
/** The index in `c_cc` of the key that raises SIGTSTP when it is read. `undefined` on Linux. */
export const VDSUSP: number | undefined = constants.VDSUSP;

/** Checks that `value` is one of the named constants. */
export function oneConstant(name: string, value: unknown, names: readonly string[]): number {
  if (typeof value === 'number' && names.some((key) => constants[key] === value)) return value;
  const expected = `one of constants.${names.join(', ')}`;
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, expected, value);
}
