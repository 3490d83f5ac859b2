// Reads what macOS gives for KERN_PROCARGS2: argc, the executable's path, padding, the arguments
// and the environment (xnu's sysctl_procargsx). Only argc tells where the environment begins.
#pragma once

#include <algorithm>
#include <cstring>
#include <string_view>

namespace ttysig {

inline std::string_view baseName(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  return path;
}

// Copies the arguments, each ended by NUL, as far as they fit. Returns the size copied.
inline size_t copyArguments(std::string_view block, char* buffer, size_t size) {
  int count;
  if (block.size() < sizeof count) return 0;
  memcpy(&count, block.data(), sizeof count);
  block.remove_prefix(sizeof count);
  const auto take = [&](size_t alignment) {
    const std::string_view word(block.data(), std::min(block.find('\0'), block.size()));
    block.remove_prefix(std::min((word.size() / alignment + 1) * alignment, block.size()));
    return word;
  };
  // Padded to the size of a pointer: exec_extract_strings.
  const std::string_view path = take(8);
  // A title covers NULs between the arguments (libuv's uv_set_process_title), so argc then reaches
  // into the environment. That can hold secrets, and must not show.
  bool hasTitle = false;
  size_t copied = 0;
  for (int index = 0; index < count && !block.empty() && copied < size; index++) {
    const std::string_view word = take(1);
    if (index == 0) {
      hasTitle = baseName(word) != baseName(path);
    } else if (hasTitle && word.find('=') != word.npos && word[0] != '-') {
      break;
    }
    const size_t length = std::min(word.size(), size - copied);
    memcpy(buffer + copied, word.data(), length);
    copied += length;
    if (copied < size) buffer[copied++] = '\0';
  }
  return copied;
}

}  // namespace ttysig
