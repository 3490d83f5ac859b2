// For the prebuilds alone, which carry their own C++ library. Its message before an abort names a
// type, and the code that spells such names would be nearly half of the addon.
#include <cstddef>

extern "C" char* __cxa_demangle(const char*, char*, size_t*, int* status) {
  constexpr int kInvalidName = -2;
  if (status) *status = kInvalidName;
  return nullptr;
}
