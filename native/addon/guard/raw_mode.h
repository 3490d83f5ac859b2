// What Node's setRawMode does to a terminal's modes, and what protect() lays over that.
#pragma once

#include "../modes.h"

namespace ttysig {

// As lib/terminal/node/streams.ts numbers them.
enum class RawMode { kOff, kRaw, kIo };

// All that libuv sets for a mode.
Modes maskOf(RawMode mode);
Modes maskOfAnyRawMode();
Modes withRawMode(const Modes& modes, RawMode mode);

// Guesses whether raw mode is on, for a thread or a runtime that does not tell us. Returns the mask
// of setRawMode(true) if all its flags are off in `modes`. The flags in `named` do not count.
Modes guessRawMask(const Modes& modes, const Modes& named);

// The keys that are to signal in raw mode, as lib/terminal/protect/keys.ts numbers them.
enum Key { kIntr = 1, kQuit = 2, kSusp = 4 };

bool isCanonical(const Modes& modes);
// Whether no key signals, and the program reads a key at a time.
bool isRaw(const Modes& modes);
// `modes` with ISIG on, and every signal key but `keys` disabled.
Modes withKeys(const Modes& modes, int keys);
// Undoes withKeys on `modes`, as far as it is still in force. `under` is what it was applied to.
Modes withoutKeys(const Modes& modes, int keys, const Modes& under);

}  // namespace ttysig
