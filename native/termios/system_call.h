// Makes a system call on a terminal answer as it would on Linux.
#pragma once

#include <sys/stat.h>

#include "../base/fd.h"
#include "../base/platform.h"

namespace ttysig {

inline bool isOpen(int fd) { return fcntl(fd, F_GETFD) != -1; }

// A revoked terminal gives EBADF on NetBSD, ENOTTY on OpenBSD, EIO on Linux (hung_up_tty_ioctl).
inline bool meansRevoked(int result, int fd) {
  struct stat file;
  return (result == -EBADF || (result == -ENOTTY && fstat(fd, &file) == -1)) && isOpen(fd);
}

// Returns the call's result, or a negative errno.
template <typename Call>
[[gnu::always_inline]] inline int onTerminal(int fd, Call call) {
  for (;;) {
    const int result = orErrno(static_cast<int>(uninterrupted(call)));
    if (kLinux) return result;
    // On OpenBSD, a call that SIGTTOU has stopped fails so when the job is continued.
    if (result != -EAGAIN) return meansRevoked(result, fd) ? -EIO : result;
  }
}

// The same for the calls on its foreground group, which OpenBSD would also take on a socket.
template <typename Call>
int onForeground(int fd, Call call) {
  return onTerminal(fd, [&] { return kLinux || isatty(fd) ? call() : -1; });
}

}  // namespace ttysig
