#pragma once

#include "sequence.h"

namespace ttysig {

// Passes over text, colours and moves, many bytes at a time. It starts at an ESC, and stops at
// one: shortly before the next sequence of another kind, or before the last 64 to 128 bytes.
const uint8_t* skim(const uint8_t* at, const uint8_t* end);

}  // namespace ttysig
