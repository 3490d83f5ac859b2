import { TermiosField } from '../base/enums';
import { constants, LOCAL_SETTINGS, newPacked, pack, type Settings, unpack } from '../termios';

/**
 * A mask of all that `settings` name: single bits of the flags, and the whole of any other field.
 * That is what two opposite states agree on once `settings` are applied to both.
 */
export function maskOfSettings(settings: Settings): Uint32Array {
  const appliedTo = (word: number): Uint32Array =>
    pack(unpack(newPacked().fill(word)).with(settings));
  const other = appliedTo(0xffffffff);
  return appliedTo(0).map((word, index) => {
    const field: TermiosField = index;
    // Nothing names the line discipline, or a slot that this system lacks.
    if (field === TermiosField.Discipline || index >= TermiosField.Chars + constants.NCCS) return 0;
    const differing = word ^ (other[index] ?? 0);
    if (field === TermiosField.Local) return ~differing & LOCAL_SETTINGS;
    return field < TermiosField.Local ? ~differing : differing === 0 ? -1 : 0;
  });
}
