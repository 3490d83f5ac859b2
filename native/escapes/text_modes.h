#pragma once

#include "sequence.h"

namespace ttysig {

// The modes, other than colours and styles, that change how text is printed.
class TextModes {
 public:
  enum Mode { kInsert, kLineDrawingG0, kLineDrawingG1, kShiftedOut, kLink, kCount };

  void set(Mode mode, bool on) {
    on_ = (on_ & ~(1U << mode)) | unsigned{on} << mode;
    everOn_ |= on_;
  }

  bool has(Mode mode) const { return on_ >> mode & 1; }
  bool any() const { return on_ != 0; }
  // Whether any is in effect that some terminal saves with the cursor. G1 has none until a shift.
  bool anySaved() const { return has(kLineDrawingG0) || has(kShiftedOut) || has(kLink); }
  void assumeAllUsed() { on_ = everOn_; }

  // Becomes `target`, and adds the sequences that make a terminal do the same.
  void changeTo(const TextModes& target, SequenceBuffer& out) {
    // We keep no link's address, so a link is closed and never opened again.
    static constexpr std::string_view kOffAndOn[kCount][2] = {{"\x1b[4l", "\x1b[4h"},
                                                              {"\x1b(B", "\x1b(0"},
                                                              {"\x1b)B", "\x1b)0"},
                                                              {"\x0f", "\x0e"},
                                                              {"\x1b]8;;\x1b\\", ""}};
    for (unsigned mode = 0; mode < kCount; mode++) {
      if ((on_ ^ target.on_) >> mode & 1) out << kOffAndOn[mode][target.on_ >> mode & 1];
    }
    on_ = target.on_;
  }

 private:
  unsigned on_ = 0;
  unsigned everOn_ = 0;
};

}  // namespace ttysig
