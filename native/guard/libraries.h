// The executable and the libraries that are loaded. These take the loader's lock, so no signal
// handler may call them, and neither may a holder of the registry's lock.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ttysig {

struct Library {
  std::string path;
  // Where its code lies.
  uintptr_t start = 0;
  uintptr_t end = 0;

  // Async-signal-safe.
  bool contains(const void* code) const {
    return reinterpret_cast<uintptr_t>(code) - start < end - start;
  }
};

// The oldest first.
std::vector<Library> libraries();

// It contains nothing if no library has this code.
inline Library libraryOf(const void* code) {
  for (const Library& library : libraries()) {
    if (library.contains(code)) return library;
  }
  return {};
}

}  // namespace ttysig
