#pragma once

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <utility>

#include "platform.h"

namespace ttysig {

// Owns a descriptor. Closing keeps errno, so a failure can be reported after the clean-up.
class Fd {
 public:
  explicit Fd(int fd = -1) : fd_(fd) {}
  Fd(Fd&& other) noexcept : fd_(other.release()) {}
  Fd& operator=(Fd&& other) noexcept {
    reset(other.release());
    return *this;
  }
  ~Fd() { reset(); }

  explicit operator bool() const { return fd_ >= 0; }
  int get() const { return fd_; }
  int release() { return std::exchange(fd_, -1); }
  void reset(int fd = -1) {
    const int saved = errno;
    if (fd_ >= 0) close(fd_);
    fd_ = fd;
    errno = saved;
  }

 private:
  int fd_;
};

// Repeats a system call that a signal interrupted.
template <typename Call>
auto uninterrupted(Call call) {
  auto result = call();
  while (result == -1 && errno == EINTR) result = call();
  return result;
}

// A system call's result, with a failure as a negative errno.
inline int orErrno(int result) { return result == -1 ? -errno : result; }

inline bool readAll(int fd, void* data, size_t size) {
  for (char* at = static_cast<char*>(data); size > 0;) {
    const ssize_t count = uninterrupted([&] { return read(fd, at, size); });
    if (count <= 0) return false;
    at += count;
    size -= count;
  }
  return true;
}

inline bool writeAll(int fd, const void* data, size_t size) {
  for (const char* at = static_cast<const char*>(data); size > 0;) {
    const ssize_t count = uninterrupted([&] { return write(fd, at, size); });
    if (count < 0) return false;
    at += count;
    size -= count;
  }
  return true;
}

// Visits the descriptors from `first` up to `end` that are open, and perhaps some that are not.
// Most are closed, and Linux's poll(2) tells that of many at once. Other systems say the same of a
// revoked terminal or of a device that they cannot poll (xnu's poll_nocancel).
template <typename Visit>
void forEachOpen(int first, int end, Visit visit) {
  constexpr int kBatch = 128;
  for (int from = first; from < end; from += kBatch) {
    pollfd batch[kBatch];
    const int count = end - from < kBatch ? end - from : kBatch;
    for (int at = 0; at < count; at++) batch[at] = {from + at, 0, 0};
    const bool polled = kLinux && poll(batch, count, 0) != -1;
    for (int at = 0; at < count; at++) {
      if (!polled || !(batch[at].revents & POLLNVAL)) visit(from + at);
    }
  }
}

inline bool isBlocking(int fd) { return !(fcntl(fd, F_GETFL) & O_NONBLOCK); }
inline void setNonBlocking(int fd) { fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK); }

// Two connected sockets, closed on exec.
inline bool openPair(Fd& one, Fd& other) {
  int ends[2];
#if defined(SOCK_CLOEXEC) && !defined(TTYSIG_SIMULATE)
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == -1) return false;
#else
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == -1) return false;
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
#endif
  one.reset(ends[0]);
  other.reset(ends[1]);
  return true;
}

}  // namespace ttysig
