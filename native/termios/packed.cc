#include "packed.h"

#include <sys/ioctl.h>
#include <termios.h>

namespace ttysig {
namespace {

// When ICANON comes on, macOS, NetBSD and OpenBSD set PENDIN, and type the unread input again at
// the next key or read. Echo may be on by then, and would show a password that was typed ahead.
// FIONREAD has them do it at once (ttnread and ttypend in their tty.c), under settings that neither
// show the input nor take it for signal keys.
int retypeUnseen(int fd, When when, const Termios& settings) {
  constexpr uint32_t kEchoes = ECHO | ECHONL;
  if (!(settings[TermiosField::kLocal] & ICANON)) return 0;
  Termios old;
  if (const int error = readTermios(fd, old)) return error;
  const uint32_t comingOn = settings[TermiosField::kLocal] & ~old[TermiosField::kLocal];
  if (!(comingOn & (ICANON | kEchoes))) return 0;
  Termios quiet = settings;
  quiet[TermiosField::kLocal] &= ~(kEchoes | PENDIN | (comingOn & (ISIG | IEXTEN)));
  quiet[TermiosField::kInput] &= old[TermiosField::kInput] | ~uint32_t{IXON};
  // If a kqueue watches the terminal, the kernel's own PENDIN is used up under the old settings
  // (xnu's filt_tty_common), and whole lines would not be readable.
  if (comingOn & ICANON) quiet[TermiosField::kLocal] |= PENDIN;
  if (const int error = sendTermios(fd, when, quiet)) return error;
  int unread;
  ioctl(fd, FIONREAD, &unread);
  return 0;
}

}  // namespace

int writeTermios(int fd, When when, const Termios& settings) {
  if (kLinux) return sendTermios(fd, when, settings);
  if (const int error = when == When::kFlush ? 0 : retypeUnseen(fd, when, settings)) return error;
  Termios sent = settings;
  sent[TermiosField::kLocal] &= ~uint32_t{PENDIN};
  return sendTermios(fd, when, sent);
}

void stopDiscarding(int fd) {
  Termios settings;
  if (kLinux || readTermios(fd, settings) != 0 || !(settings[TermiosField::kLocal] & FLUSHO))
    return;
  settings[TermiosField::kLocal] &= ~uint32_t{FLUSHO};
  sendTermios(fd, When::kNow, settings);
}

int applyTermios(int fd, When when, const Termios& old, Termios& wanted) {
  wanted[TermiosField::kDiscipline] = old[TermiosField::kDiscipline];
  // An input speed of 0 means the output speed: termios(3).
  if (wanted[TermiosField::kInputSpeed] == 0)
    wanted[TermiosField::kInputSpeed] = wanted[TermiosField::kOutputSpeed];
  if (const int error = writeTermios(fd, when, wanted)) return error;
  Termios actual;
  if (const int error = readTermios(fd, actual)) return error;
  if (sameTermios(actual, wanted)) return 0;
  if (const int error = writeTermios(fd, When::kNow, old)) return error;
  wanted = blend(wanted, actual, differences(wanted, actual));
  return kNotApplied;
}

Termios differences(const Termios& one, const Termios& other) {
  Termios mask;
  for (size_t field = 0; field <= TermiosField::kLocal; field++) {
    mask[field] = (one[field] ^ other[field]) & ~ignoredBits(field);
  }
  for (size_t field = TermiosField::kLocal + 1; field < Termios::kSize; field++) {
    mask[field] = one[field] == other[field] ? 0 : UINT32_MAX;
  }
  return mask;
}

bool sameTermios(const Termios& one, const Termios& other) {
  uint32_t any = 0;
  for (const uint32_t word : differences(one, other).words) any |= word;
  return any == 0;
}

Termios blend(const Termios& base, const Termios& values, const Termios& mask) {
  Termios result;
  for (size_t field = 0; field < Termios::kSize; field++) {
    result[field] = (base[field] & ~mask[field]) | (values[field] & mask[field]);
  }
  return result;
}

Termios operator|(const Termios& one, const Termios& other) { return blend(one, other, other); }

}  // namespace ttysig
