// A terminal's settings in one shape for every system. All of this is async-signal-safe.
#pragma once

#include <cstddef>
#include <cstdint>

#include "../base/enums.h"
#include "../base/platform.h"

namespace ttysig {

// One word a field, in the order of TermiosField. The type also serves as a mask.
struct Termios {
  static constexpr size_t kSize = TermiosField::kChars + kPackedChars;

  uint32_t words[kSize];

  uint32_t& operator[](size_t index) { return words[index]; }
  uint32_t operator[](size_t index) const { return words[index]; }
};

enum class When { kNow, kDrain, kFlush };

// What applyTermios returns when the kernel took only a part.
constexpr int kNotApplied = 1;

// macOS and NetBSD set PENDIN whenever ICANON comes on, and keep one that they are given (xnu's
// ttioctl_locked). It is no setting there, so it is neither read nor taken from a caller.
constexpr uint32_t withoutPendin(uint32_t local, uint32_t pendin) {
  return kLinux ? local : local & ~pendin;
}

// These return 0 or a negative errno. Speeds are in bits per second.
int readTermios(int fd, Termios& settings);
int writeTermios(int fd, When when, const Termios& settings);
// The one system call beneath writeTermios.
int sendTermios(int fd, When when, const Termios& settings);

// Ends the discarding of output that ^O has begun, outside Linux: FLUSHO in xnu's ttwrite.
void stopDiscarding(int fd);

// All or nothing: if the kernel drops a part, goes back to `old`, stores what the kernel made of
// the request in `wanted`, and returns kNotApplied.
int applyTermios(int fd, When when, const Termios& old, Termios& wanted);

// The flag bits that say nothing of the settings: the kernel's own, and encoded speeds.
uint32_t ignoredBits(size_t field);

// The bits of c_cflag that stand for a pair of speeds, on systems that keep them there.
uint32_t encodeSpeeds(uint32_t input, uint32_t output);

// The speed that c_cflag stands for, or -1 if it names none.
int64_t decodeSpeed(uint32_t control, bool input);

// A mask of what differs: single bits of the flags, and the whole of any other field.
Termios differences(const Termios& one, const Termios& other);
bool sameTermios(const Termios& one, const Termios& other);

// `base`, with the masked parts taken from `values`.
Termios blend(const Termios& base, const Termios& values, const Termios& mask);
Termios operator|(const Termios& one, const Termios& other);

}  // namespace ttysig
