// Makes a system call on a terminal answer as it would on Linux.
#pragma once

#include "../common/fd.h"
#include "../common/platform.h"

namespace ttysig {

// NetBSD says EBADF of a terminal that has been revoked, as of a descriptor that is closed.
inline bool isOpen(int fd) { return fcntl(fd, F_GETFD) != -1; }

// Returns the call's result, or a negative errno.
template <typename Call>
[[gnu::always_inline]] inline int onTerminal(int fd, Call call) {
  for (;;) {
    const int result = orErrno(static_cast<int>(uninterrupted(call)));
    if (kLinux) return result;
    // On OpenBSD, a call that SIGTTOU has stopped fails so when the job is continued.
    if (result != -EAGAIN) return result == -EBADF && isOpen(fd) ? -EIO : result;
  }
}

// The same for the calls on its foreground group, which OpenBSD would also take on a socket.
template <typename Call>
int onForeground(int fd, Call call) {
  return onTerminal(fd, [&] { return kLinux || isatty(fd) ? call() : -1; });
}

}  // namespace ttysig
