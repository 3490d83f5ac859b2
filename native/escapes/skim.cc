#include "skim.h"

#include <cstring>

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace ttysig {
namespace {

constexpr size_t kStride = 64;
constexpr ptrdiff_t kTail = 2 * kStride;

using Narrow = int8_t __attribute__((vector_size(16)));

template <typename Block>
[[gnu::always_inline]] inline const uint8_t* skimBy(const uint8_t* at, const uint8_t* end) {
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

#ifdef __x86_64__
using Wide = int8_t __attribute__((vector_size(32)));

[[gnu::target("avx2")]] const uint8_t* skimWide(const uint8_t* at, const uint8_t* end) {
  return skimBy<Wide>(at, end);
}

// Not __builtin_cpu_supports, which needs a runtime that the cross-compiler lacks.
bool findAvx2() {
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE)) return false;
  // The system must save the wide registers too.
  asm volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
  return (a & 6) == 6 && __get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_AVX2;
}

const bool hasAvx2 = findAvx2();
#endif

}  // namespace

const uint8_t* skim(const uint8_t* at, const uint8_t* end) {
#ifdef __x86_64__
  // The wide registers pay only over some distance.
  if (hasAvx2 && end - at > 1024) return skimWide(at, end);
#endif
  return skimBy<Narrow>(at, end);
}

}  // namespace ttysig
