#include "modes.h"

#include <sys/ioctl.h>
#include <termios.h>

namespace ttysig {
namespace {

// When ICANON comes on, macOS, NetBSD and OpenBSD set PENDIN, and type the unread input again at
// the next key or read. Echo may be on by then, and would show a password that was typed ahead.
// FIONREAD has them do it at once, in modes that neither show the input nor take it for signal
// keys.
int retypeUnseen(int fd, When when, const Modes& modes) {
  constexpr uint32_t kEchoes = ECHO | ECHONL;
  if (!(modes[Modes::kLocal] & ICANON)) return 0;
  Modes old;
  if (const int error = readModes(fd, old)) return error;
  const uint32_t comingOn = modes[Modes::kLocal] & ~old[Modes::kLocal];
  if (!(comingOn & (ICANON | kEchoes))) return 0;
  Modes quiet = modes;
  quiet[Modes::kLocal] &= ~(kEchoes | PENDIN | (comingOn & (ISIG | IEXTEN)));
  quiet[Modes::kInput] &= old[Modes::kInput] | ~uint32_t{IXON};
  // If a kqueue watches the terminal, the kernel's own PENDIN is used up under the old modes, and
  // whole lines would not be readable.
  if (comingOn & ICANON) quiet[Modes::kLocal] |= PENDIN;
  if (const int error = sendModes(fd, when, quiet)) return error;
  int unread;
  ioctl(fd, FIONREAD, &unread);
  return 0;
}

}  // namespace

int writeModes(int fd, When when, const Modes& modes) {
  if (kLinux) return sendModes(fd, when, modes);
  if (const int error = when == When::kFlush ? 0 : retypeUnseen(fd, when, modes)) return error;
  Modes settings = modes;
  settings[Modes::kLocal] &= ~uint32_t{PENDIN};
  return sendModes(fd, when, settings);
}

void stopDiscarding(int fd) {
  Modes modes;
  if (kLinux || readModes(fd, modes) != 0 || !(modes[Modes::kLocal] & FLUSHO)) return;
  modes[Modes::kLocal] &= ~uint32_t{FLUSHO};
  sendModes(fd, When::kNow, modes);
}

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
