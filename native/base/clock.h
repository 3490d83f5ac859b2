#pragma once

#include <poll.h>
#include <time.h>

#include <cstdint>

namespace ttysig {

// The end of a bounded wait.
class Deadline {
 public:
  explicit Deadline(int milliseconds) : end_(now() + milliseconds) {}

  // Milliseconds to go, as poll() takes them.
  int left() const {
    const int64_t rest = end_ - now();
    return rest > 0 ? static_cast<int>(rest) : 0;
  }

 private:
  static int64_t now() {
    timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return int64_t{time.tv_sec} * 1000 + time.tv_nsec / 1000000;
  }

  int64_t end_;
};

// Looks every millisecond, for what no event tells of. Returns false if the time ran out first.
template <typename Condition>
bool pollUntil(int milliseconds, Condition condition) {
  for (const Deadline deadline(milliseconds); !condition(); poll(nullptr, 0, 1)) {
    if (deadline.left() == 0) return false;
  }
  return true;
}

}  // namespace ttysig
