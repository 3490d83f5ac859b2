#include "modes.h"

namespace ttysig {

int applyModes(int fd, When when, const Modes& old, Modes& wanted) {
  wanted[Modes::kDiscipline] = old[Modes::kDiscipline];
  // POSIX: an input speed of 0 means the output speed.
  if (wanted[Modes::kInputSpeed] == 0) wanted[Modes::kInputSpeed] = wanted[Modes::kOutputSpeed];
  if (const int error = writeModes(fd, when, wanted)) return error;
  Modes actual;
  if (const int error = readModes(fd, actual)) return error;
  if (sameModes(actual, wanted)) return 0;
  if (const int error = writeModes(fd, When::kNow, old)) return error;
  wanted = blend(wanted, actual, differences(wanted, actual));
  return kNotApplied;
}

Modes differences(const Modes& one, const Modes& other) {
  Modes mask;
  for (size_t field = 0; field <= Modes::kLocal; field++) {
    mask[field] = (one[field] ^ other[field]) & ~ignoredBits(field);
  }
  for (size_t field = Modes::kLocal + 1; field < Modes::kSize; field++) {
    mask[field] = one[field] == other[field] ? 0 : UINT32_MAX;
  }
  return mask;
}

bool sameModes(const Modes& one, const Modes& other) {
  uint32_t any = 0;
  for (const uint32_t word : differences(one, other).words) any |= word;
  return any == 0;
}

Modes blend(const Modes& base, const Modes& values, const Modes& mask) {
  Modes result;
  for (size_t field = 0; field < Modes::kSize; field++) {
    result[field] = (base[field] & ~mask[field]) | (values[field] & mask[field]);
  }
  return result;
}

Modes operator|(const Modes& one, const Modes& other) { return blend(one, other, other); }

}  // namespace ttysig
