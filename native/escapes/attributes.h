#pragma once

#include "sequence.h"

namespace ttysig {

// The colours and styles of text, which CSI … m sets.
class Attributes {
 public:
  // Unequal to any that a program can set, so that the next change is written out.
  static Attributes unknown();

  void apply(const Parameters& parameters);
  // Becomes `target`, and adds the sequence that makes a terminal do the same.
  void changeTo(const Attributes& target, SequenceBuffer& out);

 private:
  enum Colour { kForeground, kBackground, kUnderline, kColourCount };

  // Returns the index of the colour's last parameter.
  size_t applyColour(Colour colour, const Parameters& parameters, size_t at);

  // A bit for each style, by the number that switches it on.
  uint64_t styles_ = 0;
  uint32_t underline_ = 0;
  // 0 for the default. Otherwise the form in the top byte, and its value below.
  uint32_t colours_[kColourCount] = {};
};

}  // namespace ttysig
