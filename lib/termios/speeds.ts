// Linux keeps the speeds twice: as codes in c_cflag, and as rates. macOS and the BSDs have no CBAUD and
// their B constants are rates, so none of this acts there.
import { addon, invalid, outOfRange } from '../base';
import { constants } from './constants';

/** The fields that hold a speed. */
export interface Speeds {
  c_cflag: number;
  ispeed: number;
  ospeed: number;
}

const { CBAUD = 0 } = constants;

/** The bits of c_cflag that hold the codes. Not every libc names the upper ones CIBAUD. */
export const SPEED_BITS: number = CBAUD | (CBAUD << 16);

/** Refuses a B constant that is no rate itself. B0 is one. */
export function refuseCode(name: string, value: unknown): void {
  const isCode = typeof value === 'number' && value > 0 && (value & CBAUD) === value;
  const meant = isCode ? addon().decodeSpeed(value, false) : 0;
  if (meant > 0) throw outOfRange(name, `bits per second: write ${meant}, not B${meant}`, value);
}

/** c_cflag with its codes brought in line with ispeed and ospeed. */
export function cflagWithSpeeds({ c_cflag, ispeed, ospeed }: Speeds): number {
  const codes = CBAUD && addon().encodeSpeeds((ispeed || ospeed) | 0, ospeed | 0);
  return ((c_cflag & ~SPEED_BITS) | codes) >>> 0;
}

/** The speeds that a caller means, by which of the fields differ from `origin`. */
export function meantSpeeds(fields: Speeds, origin: Speeds): Speeds {
  const { c_cflag } = fields;
  const changed = (c_cflag ^ origin.c_cflag) & SPEED_BITS;
  if (!changed && fields.ispeed === origin.ispeed && fields.ospeed === origin.ospeed) return fields;

  const meant = (name: 'ispeed' | 'ospeed', shift: number): number => {
    const given = fields[name];
    const assigned = given !== origin[name];
    if (assigned) refuseCode(name, given);
    const code = (c_cflag >> shift) & CBAUD;
    // An unlisted rate, such as 1, has the code BOTHER, which says to look in the other field.
    if (!code || !((changed >> shift) & CBAUD) || code === addon().encodeSpeeds(1, 1)) return given;
    const rate = addon().decodeSpeed(code, false);
    if (assigned ? rate === given : rate > 0) return rate;
    throw invalid(
      `c_cflag has ${rate > 0 ? `B${rate}` : 'an unknown speed'}, but ${name} is ${given}. Make them agree.`,
    );
  };
  const speeds = { c_cflag, ospeed: meant('ospeed', 0), ispeed: meant('ispeed', 16) };
  // An output code alone is for both directions: Linux's tty_termios_input_baud_rate.
  const alone = changed && c_cflag & CBAUD && !(c_cflag & (CBAUD << 16));
  if (alone && fields.ispeed === origin.ispeed) speeds.ispeed = speeds.ospeed;
  speeds.c_cflag = cflagWithSpeeds(speeds);
  return speeds;
}
