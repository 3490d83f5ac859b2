#pragma once

#include "sequence.h"

namespace ttysig {

// Knows which rows near the cursor have the program's text, so that the shell can be given a line
// below them. It counts no columns. A line that wraps can therefore only make it go too far down.
class UsedRows {
 public:
  // Output with no escape sequence in it.
  void text(std::string_view text);
  // ESC final
  void escape(uint8_t final);
  // CSI parameters final
  void control(const Parameters& parameters, uint8_t final);
  // Some output went unread.
  void lose();
  // Someone else has written to the terminal.
  void reset() { *this = {}; }

  // How many rows the cursor must go down to be below all text. 0 if it is there.
  unsigned rowsToGo() const;

 private:
  // How far rows are remembered, above and below the cursor.
  static constexpr int kReach = 256;
  static constexpr int kNoJump = -1;

  bool& hasText(int offset) { return rows_[(row_ + offset) % (2 * kReach)]; }
  void mark(int from, int to, bool text);
  void move(int down);
  void erase(unsigned which, int reach);
  void finishJump();

  bool rows_[2 * kReach] = {};
  // These count from the top of the screen if `anchored_`, and otherwise from anywhere.
  unsigned row_ = 0;
  unsigned savedRow_ = 0;
  bool anchored_ = false;
  // The first absolute move waits here, as it may only serve to ask for the screen's size.
  int jump_ = kNoJump;
  bool inFirstColumn_ = true;
};

}  // namespace ttysig
