#pragma once

#include <algorithm>

#include "sequence.h"

namespace ttysig {

// One screen's stack of flags for the kitty keyboard protocol.
class KittyStack {
 public:
  void push(unsigned flags) {
    depth_ = std::min(depth_ + 1, kDeepest);
    top() = flags & kAllFlags;
  }

  void pop(unsigned count) {
    if (count > depth_) flags_[0] = 0;
    depth_ -= std::min(count, depth_);
  }

  // `how` is 2 to add the flags, 3 to remove them, and otherwise they replace the old.
  void set(unsigned flags, unsigned how) {
    top() = (how == 2 ? top() | flags : how == 3 ? top() & ~flags : flags) & kAllFlags;
  }

  unsigned depth() const { return depth_; }
  unsigned flags() const { return flags_[topIndex()]; }

  bool operator==(const KittyStack& other) const {
    return depth_ == other.depth_ && std::equal(flags_, flags_ + topIndex() + 1, other.flags_);
  }

  // Becomes `target`, and adds the sequences that make a terminal do the same.
  void changeTo(const KittyStack& target, SequenceBuffer& out) {
    if (*this == target) return;
    const unsigned most = std::min(topIndex(), target.topIndex());
    const unsigned kept = std::mismatch(flags_, flags_ + most, target.flags_).first - flags_;
    if (depth_ > kept) out << "\x1b[<" << depth_ - kept << "u";
    if (flags_[kept] != target.flags_[kept]) out << "\x1b[=" << target.flags_[kept] << ";1u";
    for (unsigned at = kept + 1; at <= target.topIndex(); at++) {
      out << "\x1b[>" << target.flags_[at] << "u";
    }
    *this = target;
  }

 private:
  static constexpr unsigned kAllFlags = 31;
  // Twice kitty's own depth. Deeper entries are counted, to be popped, but share the last place.
  static constexpr unsigned kKept = 16;
  static constexpr unsigned kDeepest = 9999;

  unsigned topIndex() const { return std::min(depth_, kKept); }
  uint8_t& top() { return flags_[topIndex()]; }

  // The first is in force while nothing is pushed.
  uint8_t flags_[kKept + 1] = {};
  unsigned depth_ = 0;
};

}  // namespace ttysig
