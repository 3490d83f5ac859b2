#pragma once

#include "sequence.h"

namespace ttysig {

// Passes over text, colours and moves, many bytes at a time. It stops shortly before the next
// sequence that may switch a mode, or with 64 to 128 bytes left.
const uint8_t* skim(const uint8_t* at, const uint8_t* end);

}  // namespace ttysig
