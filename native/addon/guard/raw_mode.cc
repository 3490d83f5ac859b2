#include "raw_mode.h"

#include <termios.h>
#include <unistd.h>

#include <cstring>

namespace ttysig {
namespace {

// What libuv switches off in setRawMode(true).
constexpr uint32_t kRawInput = BRKINT | ICRNL | INPCK | ISTRIP | IXON;
constexpr uint32_t kRawLocal = ECHO | ICANON | IEXTEN | ISIG;

constexpr uint32_t kDisabled = static_cast<cc_t>(_POSIX_VDISABLE);

constexpr struct {
  int key;
  size_t slot;
} kSignalKeys[] = {
    {kIntr, VINTR}, {kQuit, VQUIT}, {kSusp, VSUSP},
#ifdef VDSUSP
    {0, VDSUSP},
#endif
#ifdef VSTATUS
    {0, VSTATUS},
#endif
};

Modes withTiming(Modes mask) {
  mask[Modes::kChars + VMIN] = mask[Modes::kChars + VTIME] = UINT32_MAX;
  return mask;
}

// setRawMode('io') is cfmakeraw, which differs by system. It sets the bits that come out the same
// whatever goes in.
const Modes ioMask = [] {
  termios zeros = {}, ones;
  memset(&ones, 0xff, sizeof ones);
  cfmakeraw(&zeros);
  cfmakeraw(&ones);
  const auto same = [](tcflag_t one, tcflag_t other) { return ~uint32_t(one ^ other); };
  return withTiming({{same(zeros.c_iflag, ones.c_iflag), same(zeros.c_oflag, ones.c_oflag),
                      same(zeros.c_cflag, ones.c_cflag), same(zeros.c_lflag, ones.c_lflag)}});
}();

}  // namespace

Modes maskOf(RawMode mode) {
  if (mode == RawMode::kRaw) return withTiming({{kRawInput, ONLCR, CS8, kRawLocal}});
  return mode == RawMode::kIo ? ioMask : Modes{};
}

Modes maskOfAnyRawMode() { return maskOf(RawMode::kRaw) | maskOf(RawMode::kIo); }

Modes guessRawMask(const Modes& modes, const Modes& named) {
  const Modes rest = blend(modes, {}, named);
  const bool raw = !(rest[Modes::kInput] & kRawInput) && !(rest[Modes::kLocal] & kRawLocal);
  return maskOf(raw ? RawMode::kRaw : RawMode::kOff);
}

Modes withNodeRaw(const Modes& modes) {
  Modes values = {{0, ONLCR, CS8, 0}};
  values[Modes::kChars + VMIN] = 1;
  return blend(modes, values, maskOf(RawMode::kRaw));
}

bool isCanonical(const Modes& modes) { return modes[Modes::kLocal] & ICANON; }

bool isRaw(const Modes& modes) { return !(modes[Modes::kLocal] & (ISIG | ICANON)); }

Modes withKeys(const Modes& modes, int keys) {
  Modes result = modes;
  if (keys == 0) return result;
  result[Modes::kLocal] |= ISIG;
  for (const auto [key, slot] : kSignalKeys) {
    if (!(keys & key)) result[Modes::kChars + slot] = kDisabled;
  }
  return result;
}

Modes withoutKeys(const Modes& modes, int keys, const Modes& under) {
  Modes result = modes;
  if (keys == 0) return result;
  if (!isCanonical(modes)) result[Modes::kLocal] &= ~uint32_t{ISIG};
  for (const auto [key, slot] : kSignalKeys) {
    const size_t field = Modes::kChars + slot;
    if (!(keys & key) && modes[field] == kDisabled) result[field] = under[field];
  }
  return result;
}

}  // namespace ttysig
