// macOS and the BSDs, where a speed_t is the rate itself.
#ifndef __linux__

#include <termios.h>

#include "packed.h"
#include "system_call.h"

namespace ttysig {
namespace {

static_assert(B9600 == 9600);

// macOS's <sys/termios.h> has 64-bit flags. The upper half, where nothing is defined, stays.
void setLowHalf(tcflag_t& flags, uint32_t value) {
  flags = (flags & ~tcflag_t{UINT32_MAX}) | value;
}

}  // namespace

uint32_t ignoredBits(size_t field) {
  return field == TermiosField::kLocal ? PENDIN | FLUSHO | EXTPROC : 0;
}

uint32_t encodeSpeeds(uint32_t, uint32_t) { return 0; }

int64_t decodeSpeed(uint32_t, bool) { return -1; }

int readTermios(int fd, Termios& settings) {
  termios state;
  if (const int error = onTerminal(fd, [&] { return tcgetattr(fd, &state); })) return error;
  settings = {{static_cast<uint32_t>(state.c_iflag), static_cast<uint32_t>(state.c_oflag),
               static_cast<uint32_t>(state.c_cflag),
               withoutPendin(static_cast<uint32_t>(state.c_lflag), PENDIN),
               static_cast<uint32_t>(state.c_ispeed), static_cast<uint32_t>(state.c_ospeed)}};
  for (size_t slot = 0; slot < NCCS; slot++)
    settings[TermiosField::kChars + slot] = state.c_cc[slot];
  return 0;
}

int sendTermios(int fd, When when, const Termios& settings) {
  constexpr int kActions[] = {TCSANOW, TCSADRAIN, TCSAFLUSH};
  termios state;
  if (const int error = onTerminal(fd, [&] { return tcgetattr(fd, &state); })) return error;
  setLowHalf(state.c_iflag, settings[TermiosField::kInput]);
  setLowHalf(state.c_oflag, settings[TermiosField::kOutput]);
  setLowHalf(state.c_cflag, settings[TermiosField::kControl]);
  setLowHalf(state.c_lflag, settings[TermiosField::kLocal]);
  state.c_ispeed = settings[TermiosField::kInputSpeed];
  state.c_ospeed = settings[TermiosField::kOutputSpeed];
  for (size_t slot = 0; slot < NCCS; slot++) {
    state.c_cc[slot] = static_cast<cc_t>(settings[TermiosField::kChars + slot]);
  }
  const int action = kActions[static_cast<int>(when)];
  return onTerminal(fd, [&] { return tcsetattr(fd, action, &state); });
}

}  // namespace ttysig

#endif
