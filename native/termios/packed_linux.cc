// The kernel's own interface and headers, not libc's: TCSETS2 is one call and carries any speed
// (see ioctl_tty(2)), and no symbol ties the binary to a glibc version.
#ifdef __linux__

#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <sys/syscall.h>

#include "packed.h"
#include "system_call.h"

namespace ttysig {
namespace {

struct Speed {
  uint32_t rate;
  uint32_t code;
};

// clang-format off
#define SPEED(rate) {rate, B##rate}
constexpr Speed kSpeeds[] = {
    SPEED(38400), SPEED(0), SPEED(50), SPEED(75), SPEED(110), SPEED(134), SPEED(150), SPEED(200),
    SPEED(300), SPEED(600), SPEED(1200), SPEED(1800), SPEED(2400), SPEED(4800), SPEED(9600),
    SPEED(19200), SPEED(57600), SPEED(115200), SPEED(230400), SPEED(460800), SPEED(500000),
    SPEED(576000), SPEED(921600), SPEED(1000000), SPEED(1152000), SPEED(1500000), SPEED(2000000),
#ifdef B4000000
    SPEED(2500000), SPEED(3000000), SPEED(3500000), SPEED(4000000),
#endif
};
// clang-format on

// The plain requests take a prefix of this structure, without the speeds. PowerPC has only those,
// and its structure has the speeds already.
#ifdef TCGETS2
using State = termios2;
constexpr unsigned long kGet = TCGETS2;
constexpr unsigned long kSet[] = {TCSETS2, TCSETSW2, TCSETSF2};
#else
using State = termios;
constexpr unsigned long kGet = TCGETS;
constexpr unsigned long kSet[] = {TCSETS, TCSETSW, TCSETSF};
#endif
constexpr unsigned long kPlainSet[] = {TCSETS, TCSETSW, TCSETSF};

// Inlined, because each return that follows a system call is mispredicted.
[[gnu::always_inline]] inline int request(int fd, unsigned long full, unsigned long plain,
                                          State& state) {
  const auto send = [&](unsigned long code) {
    return onTerminal(fd, [&] { return syscall(SYS_ioctl, fd, code, &state); });
  };
  const int result = send(full);
  // Some sandboxes and emulators know only the plain request, and each refuses in its own way.
  return result == 0 || result == -EBADF || result == -EIO ? result : send(plain);
}

uint32_t codeOf(uint32_t rate) {
  for (const Speed& speed : kSpeeds) {
    if (speed.rate == rate) return speed.code;
  }
  return BOTHER;
}

}  // namespace

uint32_t ignoredBits(size_t field) {
  if (field == TermiosField::kLocal) return ~withoutPendin(UINT32_MAX, PENDIN);
  return field == TermiosField::kControl ? CBAUD | CIBAUD : 0;
}

uint32_t encodeSpeeds(uint32_t input, uint32_t output) {
  return codeOf(output) | (input == output ? 0 : codeOf(input) << IBSHIFT);
}

int64_t decodeSpeed(uint32_t control, bool input) {
  const uint32_t code =
      input && (control & CIBAUD) ? (control & CIBAUD) >> IBSHIFT : control & CBAUD;
  for (const Speed& speed : kSpeeds) {
    if (speed.code == code) return speed.rate;
  }
  return -1;
}

int readTermios(int fd, Termios& settings) {
  State state = {};
  if (const int error = request(fd, kGet, TCGETS, state)) return error;
  const int64_t input = decodeSpeed(state.c_cflag, true);
  const int64_t output = decodeSpeed(state.c_cflag, false);
  settings = {{state.c_iflag, state.c_oflag, state.c_cflag, withoutPendin(state.c_lflag, PENDIN),
               input < 0 ? state.c_ispeed : static_cast<uint32_t>(input),
               output < 0 ? state.c_ospeed : static_cast<uint32_t>(output), state.c_line}};
  for (size_t slot = 0; slot < NCCS; slot++)
    settings[TermiosField::kChars + slot] = state.c_cc[slot];
  return 0;
}

int sendTermios(int fd, When when, const Termios& settings) {
  State state = {};
  state.c_iflag = settings[TermiosField::kInput];
  state.c_oflag = settings[TermiosField::kOutput];
  state.c_lflag = settings[TermiosField::kLocal];
  state.c_ispeed = settings[TermiosField::kInputSpeed];
  state.c_ospeed = settings[TermiosField::kOutputSpeed];
  state.c_cflag = (settings[TermiosField::kControl] & ~(CBAUD | CIBAUD)) |
                  encodeSpeeds(state.c_ispeed, state.c_ospeed);
  // The plain request does not tell an unlisted speed. It reads as 0, and must not become B0.
  if (state.c_ospeed == 0 && (settings[TermiosField::kControl] & CBAUD) == BOTHER)
    state.c_cflag = settings[TermiosField::kControl];
  state.c_line = static_cast<cc_t>(settings[TermiosField::kDiscipline]);
  for (size_t slot = 0; slot < NCCS; slot++) {
    state.c_cc[slot] = static_cast<cc_t>(settings[TermiosField::kChars + slot]);
  }
  const int index = static_cast<int>(when);
  return request(fd, kSet[index], kPlainSet[index], state);
}

}  // namespace ttysig

#endif
