#pragma once

#include "screen_modes.h"
#include "used_rows.h"

namespace ttysig {

// Passes over text, colours and moves, many bytes at a time. It starts at an ESC, and stops at
// one: shortly before the next sequence of another kind, or before the last 64 to 128 bytes.
const uint8_t* skim(const uint8_t* at, const uint8_t* end);

// Finds the escape sequences in a terminal's output, however it is split. It keeps only their
// starts, so a sequence can be of any length.
//
// To read every colour of a flood of frames would slow the program by a quarter. So once its credit
// is spent, the scanner skims: it still finds every mode, but text attributes only at the end of
// each write. Earlier ones then count as unknown, and get reset but not set again.
class Scanner {
 public:
  // What the last `scan` came across.
  struct Seen {
    bool string = false;
    bool keyboard = false;
  };

  // `usedRows`, if there is one, follows what happens on the main screen.
  void scan(std::string_view output, ScreenModes& modes, UsedRows* usedRows = nullptr);

  const Seen& seen() const { return seen_; }
  // Whether the output so far ends inside a string, such as a title or an image.
  bool inString() const { return state_ == State::kString || inDeviceString_; }
  bool inSequence() const { return state_ != State::kText; }
  // The start of the character or the short sequence in which the output so far ends, if any.
  std::string_view unfinished() const { return unfinished_.view(); }
  // Whether any sequence so far may have changed the terminal in a way that we do not follow.
  bool sawUnknown() const { return sawUnknown_; }
  // Whether the program has asked where the cursor is on the main screen.
  bool askedForCursor() const { return askedForCursor_; }

 private:
  // ESC starts anew in every state.
  enum class State { kText, kString, kEscape, kEscapeEnd, kControlStart, kControl };

  void scanSequences(std::string_view output, ScreenModes& modes, UsedRows* usedRows);
  void scanCharacters(std::string_view output, ScreenModes& modes);
  void keepUnfinished(std::string_view output);
  const uint8_t* scanString(const uint8_t* at, const uint8_t* end, ScreenModes& modes);
  void scanEscape(uint8_t byte, ScreenModes& modes, UsedRows* usedRows);
  const uint8_t* scanControl(const uint8_t* at, const uint8_t* end, ScreenModes& modes,
                             UsedRows* usedRows);
  // Whether a byte that has no place in a sequence leaves it going on.
  bool survives(uint8_t byte);

  // In sequences.
  static constexpr size_t kFullCredit = 16384;

  size_t credit_ = kFullCredit;
  State state_ = State::kText;
  Seen seen_;
  bool sawUnknown_ = false;
  bool askedForCursor_ = false;
  Text<64> unfinished_;
  // The start of the string, from the byte after its ESC.
  Text<32> string_;
  // tmux reads a DCS string up to its terminator, whatever sequences are in it.
  bool inDeviceString_ = false;
  uint8_t prefix_ = 0;
  uint8_t intermediate_ = 0;
  Parameters parameters_ = {};
};

}  // namespace ttysig
