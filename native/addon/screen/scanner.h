#pragma once

#include "screen_modes.h"

namespace ttysig {

// Finds the escape sequences in a terminal's output, however it is split. It keeps no text, so a
// sequence can be of any length.
//
// To read every colour of a flood of frames would slow the program by a quarter. So once its credit
// is spent, the scanner skims: it still finds every mode, but text attributes only at the end of
// each write. Earlier ones then count as unknown, and get reset but not set again.
class Scanner {
 public:
  void scan(std::string_view output, ScreenModes& modes);

 private:
  // ESC starts anew in every state. So strings, such as a title or an image, are plain text here.
  enum class State { kText, kEscape, kControlStart, kControl };

  const uint8_t* scanControl(const uint8_t* at, const uint8_t* end, ScreenModes& modes);
  // Whether a byte that has no place in a sequence leaves it going on.
  bool survives(uint8_t byte);

  // In sequences.
  static constexpr size_t kFullCredit = 16384;

  size_t credit_ = kFullCredit;
  State state_ = State::kText;
  uint8_t prefix_ = 0;
  uint8_t intermediate_ = 0;
  Parameters parameters_ = {};
};

}  // namespace ttysig
