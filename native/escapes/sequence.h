// Escape sequences, as they are read and as they are written. Nothing in this folder allocates, so
// all of it can run in a signal handler.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ttysig {

constexpr uint8_t kEsc = 0x1b;

// The parameters of a control sequence. An empty one is 0.
struct Parameters {
  // As many as xterm.js takes, in its Params.ts. Later ones are passed over.
  static constexpr size_t kMost = 32;

  // One more, for those that are passed over.
  uint16_t values[kMost + 1];
  size_t count;
  // A bit for each that follows a colon, and so belongs to the one before it.
  uint64_t joined;

  unsigned operator[](size_t index) const { return index < count ? values[index] : 0; }
  bool isJoined(size_t index) const { return index < count && joined >> index & 1; }
};

// Text that drops what does not fit.
template <size_t kCapacity>
class Text {
 public:
  Text& operator<<(std::string_view part) {
    size_ += part.copy(bytes_ + size_, kCapacity - size_);
    return *this;
  }

  Text& operator<<(unsigned number) {
    if (number >= 10) *this << number / 10;
    return *this << std::string_view(&"0123456789"[number % 10], 1);
  }

  std::string_view view() const { return {bytes_, size_}; }
  bool isFull() const { return size_ == kCapacity; }
  void clear() { size_ = 0; }

 private:
  char bytes_[kCapacity];
  size_t size_ = 0;
};

// Sequences on their way to a terminal. The longest change of modes fills half of it.
using SequenceBuffer = Text<2048>;

}  // namespace ttysig
