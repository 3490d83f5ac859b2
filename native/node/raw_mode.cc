#include "raw_mode.h"

#include <termios.h>
#include <unistd.h>

#include <cstring>

namespace ttysig {
namespace {

// What setRawMode(true) switches off: uv_tty_set_mode in libuv's src/unix/tty.c.
constexpr uint32_t kRawInput = BRKINT | ICRNL | INPCK | ISTRIP | IXON;
constexpr uint32_t kRawLocal = ECHO | ICANON | IEXTEN | ISIG;

constexpr uint32_t kDisabled = static_cast<cc_t>(_POSIX_VDISABLE);

constexpr struct {
  int key;
  size_t slot;
} kSignalKeys[] = {
    {KeyFlag::kIntr, VINTR},
    {KeyFlag::kQuit, VQUIT},
    {KeyFlag::kSusp, VSUSP},
#ifdef VDSUSP
    {0, VDSUSP},
#endif
#ifdef VSTATUS
    {0, VSTATUS},
#endif
};

// The flags that a raw mode sets, and to what.
struct Change {
  Termios mask;
  Termios values;
};

// setRawMode('io') is cfmakeraw (libuv's uv__tty_make_raw), which differs by system. It sets the
// bits that come out the same whatever goes in.
Change ioFlags() {
  termios zeros = {}, ones;
  memset(&ones, 0xff, sizeof ones);
  cfmakeraw(&zeros);
  cfmakeraw(&ones);
  const auto flags = [](const termios& from) {
    return Termios{{uint32_t(from.c_iflag), uint32_t(from.c_oflag), uint32_t(from.c_cflag),
                    uint32_t(from.c_lflag)}};
  };
  Change change = {{}, flags(zeros)};
  for (size_t field = 0; field <= TermiosField::kLocal; field++) {
    change.mask[field] = ~(flags(zeros)[field] ^ flags(ones)[field]);
  }
  return change;
}

Change byteAtATime(Change change) {
  change.mask[TermiosField::kChars + VMIN] = change.mask[TermiosField::kChars + VTIME] = UINT32_MAX;
  change.values[TermiosField::kChars + VMIN] = 1;
  return change;
}

// In the order of RawMode.
const Change changes[] = {
    {},
    byteAtATime({{{kRawInput, ONLCR, CS8, kRawLocal}}, {{0, ONLCR, CS8, 0}}}),
    byteAtATime(ioFlags()),
};

}  // namespace

Termios maskOf(RawMode mode) { return changes[static_cast<int>(mode)].mask; }

Termios withRawMode(const Termios& settings, RawMode mode) {
  return blend(settings, changes[static_cast<int>(mode)].values, maskOf(mode));
}

Termios maskOfAnyRawMode() { return maskOf(RawMode::kRaw) | maskOf(RawMode::kIo); }

Termios guessRawMask(const Termios& settings, const Termios& named) {
  const Termios rest = blend(settings, {}, named);
  const bool raw =
      !(rest[TermiosField::kInput] & kRawInput) && !(rest[TermiosField::kLocal] & kRawLocal);
  return maskOf(raw ? RawMode::kRaw : RawMode::kOff);
}

bool isCanonical(const Termios& settings) { return settings[TermiosField::kLocal] & ICANON; }

bool isRaw(const Termios& settings) { return !(settings[TermiosField::kLocal] & (ISIG | ICANON)); }

Termios withKeys(const Termios& settings, int keys) {
  Termios result = settings;
  if (keys == 0) return result;
  result[TermiosField::kLocal] |= ISIG;
  for (const auto [key, slot] : kSignalKeys) {
    if (!(keys & key)) result[TermiosField::kChars + slot] = kDisabled;
  }
  return result;
}

Termios withoutKeys(const Termios& settings, int keys, const Termios& under) {
  Termios result = settings;
  if (keys == 0) return result;
  if (!isCanonical(settings)) result[TermiosField::kLocal] &= ~uint32_t{ISIG};
  for (const auto [key, slot] : kSignalKeys) {
    const size_t field = TermiosField::kChars + slot;
    if (!(keys & key) && settings[field] == kDisabled) result[field] = under[field];
  }
  return result;
}

}  // namespace ttysig
