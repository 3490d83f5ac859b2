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

// The flags that a raw mode sets, and to what.
struct Recipe {
  Modes mask;
  Modes values;
};

// setRawMode('io') is cfmakeraw, which differs by system. It sets the bits that come out the same
// whatever goes in.
Recipe ioFlags() {
  termios zeros = {}, ones;
  memset(&ones, 0xff, sizeof ones);
  cfmakeraw(&zeros);
  cfmakeraw(&ones);
  const auto flags = [](const termios& from) {
    return Modes{{uint32_t(from.c_iflag), uint32_t(from.c_oflag), uint32_t(from.c_cflag),
                  uint32_t(from.c_lflag)}};
  };
  Recipe recipe = {{}, flags(zeros)};
  for (size_t field = 0; field <= Modes::kLocal; field++) {
    recipe.mask[field] = ~(flags(zeros)[field] ^ flags(ones)[field]);
  }
  return recipe;
}

Recipe byteAtATime(Recipe recipe) {
  recipe.mask[Modes::kChars + VMIN] = recipe.mask[Modes::kChars + VTIME] = UINT32_MAX;
  recipe.values[Modes::kChars + VMIN] = 1;
  return recipe;
}

// In the order of RawMode.
const Recipe recipes[] = {
    {},
    byteAtATime({{{kRawInput, ONLCR, CS8, kRawLocal}}, {{0, ONLCR, CS8, 0}}}),
    byteAtATime(ioFlags()),
};

}  // namespace

Modes maskOf(RawMode mode) { return recipes[static_cast<int>(mode)].mask; }

Modes withRawMode(const Modes& modes, RawMode mode) {
  return blend(modes, recipes[static_cast<int>(mode)].values, maskOf(mode));
}

Modes maskOfAnyRawMode() { return maskOf(RawMode::kRaw) | maskOf(RawMode::kIo); }

Modes guessRawMask(const Modes& modes, const Modes& named) {
  const Modes rest = blend(modes, {}, named);
  const bool raw = !(rest[Modes::kInput] & kRawInput) && !(rest[Modes::kLocal] & kRawLocal);
  return maskOf(raw ? RawMode::kRaw : RawMode::kOff);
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
