// What Node's setRawMode does to a terminal's settings, and what protect() changes on top of that.
#pragma once

#include "../termios/packed.h"

namespace ttysig {

// All that libuv sets for a mode.
Termios maskOf(RawMode mode);
Termios maskOfAnyRawMode();
Termios withRawMode(const Termios& settings, RawMode mode);

// Guesses whether raw mode is on, for a thread or a runtime that does not tell us. Returns the mask
// of setRawMode(true) if all its flags are off in `settings`. The flags in `named` do not count.
Termios guessRawMask(const Termios& settings, const Termios& named);

bool isCanonical(const Termios& settings);
// Whether no key signals, and the program reads a key at a time.
bool isRaw(const Termios& settings);
// `settings` with ISIG on, and every signal key but `keys` disabled.
Termios withKeys(const Termios& settings, int keys);
// Undoes withKeys on `settings`, as far as it is still in force. `under` is what it was applied to.
Termios withoutKeys(const Termios& settings, int keys, const Termios& under);

}  // namespace ttysig
