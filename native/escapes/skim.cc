#include <cstring>

#include "scanner.h"

namespace ttysig {
namespace {

constexpr size_t kStride = 64;
constexpr ptrdiff_t kTail = 2 * kStride;

using Block = int8_t __attribute__((vector_size(16)));

}  // namespace

const uint8_t* skim(const uint8_t* const start, const uint8_t* end) {
  const auto isParameter = [](Block bytes) { return (bytes >= '0') & (bytes <= ';'); };
  const uint8_t* at = start;
  for (; end - at > kTail; at += kStride) {
    Block found = {};
#pragma GCC unroll 4
    for (size_t offset = 0; offset < kStride; offset += sizeof(Block)) {
      Block first, second, third;
      memcpy(&first, at + offset, sizeof first);
      memcpy(&second, at + offset + 1, sizeof first);
      memcpy(&third, at + offset + 2, sizeof first);
      found |= (first == kEsc) & (second != '[') & ((second != '(') | (third != 'B'));
      // Text can look like the end of another control sequence too. That only costs time.
      const Block plain = isParameter(second) | ((second >= '@') & (second <= 'M')) |
                          (second == 'm') | (second == kEsc);
      found |= (isParameter(first) | (first == '[')) & ~plain;
    }
    uint64_t parts[sizeof found / 8], any = 0;
    memcpy(parts, &found, sizeof parts);
    for (const uint64_t part : parts) any |= part;
    if (any) break;
  }
  while (at > start && *at != kEsc) at--;
  return at;
}

}  // namespace ttysig
