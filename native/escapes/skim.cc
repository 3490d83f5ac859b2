#include "skim.h"

#include <cstring>

namespace ttysig {
namespace {

constexpr size_t kStride = 64;
constexpr ptrdiff_t kTail = 2 * kStride;

using Block = int8_t __attribute__((vector_size(16)));

}  // namespace

const uint8_t* skim(const uint8_t* at, const uint8_t* end) {
  for (; end - at > kTail; at += kStride) {
    Block found = {};
#pragma GCC unroll 4
    for (size_t offset = 0; offset < kStride; offset += sizeof(Block)) {
      Block first, second, third, fourth;
      memcpy(&first, at + offset, sizeof first);
      memcpy(&second, at + offset + 1, sizeof first);
      memcpy(&third, at + offset + 2, sizeof first);
      memcpy(&fourth, at + offset + 3, sizeof first);
      // A CSI or a choice of character set, with no prefix and no intermediate, switches no mode.
      const Block plain = ((second == '[') | (second == '(')) & (third > '/');
      const Block marked = ((third | 3) == '?') | (fourth == ' ');
      found |= (first == kEsc) & (~plain | marked);
    }
    uint64_t parts[sizeof found / 8], any = 0;
    memcpy(parts, &found, sizeof parts);
    for (const uint64_t part : parts) any |= part;
    if (any) break;
  }
  return at;
}

}  // namespace ttysig
