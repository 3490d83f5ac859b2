// The line discipline of macOS and the BSDs, and their errors for terminals.
#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <string_view>

#include "wrap.h"

extern "C" long __real_syscall(long, long, long, void*, long, long, long);
extern "C" ssize_t __real_write(int, const void*, size_t);

namespace {

// What FreeBSD's input queue holds, roughly.
constexpr size_t kQueueSize = 2000;

bool ask(int fd, long request, void* data) {
  const int saved = errno;
  const bool done = __real_syscall(SYS_ioctl, fd, request, data, 0, 0, 0) == 0;
  errno = saved;
  return done;
}

// A hung-up terminal gives FreeBSD's errno or NetBSD's, and what is no terminal gives macOS's.
int foreignError(int fd, int error) {
  struct stat file;
  if (error == EIO) return netbsd ? EBADF : ENXIO;
  if (error != ENOTTY || fstat(fd, &file) == -1) return error;
  return S_ISSOCK(file.st_mode) ? EOPNOTSUPP : S_ISCHR(file.st_mode) ? ENODEV : error;
}

bool isMaster(int fd) {
  unsigned number;
  return ask(fd, TIOCGPTN, &number);
}

// Whether SIGTTOU will stop a call that changes the terminal.
bool getsStopped(int fd) {
  pid_t group = 0;
  sigset_t blocked;
  sigprocmask(SIG_BLOCK, nullptr, &blocked);
  return !isMaster(fd) && ask(fd, TIOCGPGRP, &group) && group > 0 && group != getpgrp() &&
         !sigismember(&blocked, SIGTTOU);
}

// Unread input is typed again, and echoed. It cannot be read here, so a mark stands for it.
void retypeIfPending(int fd, const termios2& modes) {
  constexpr tcflag_t kShows = ICANON | PENDIN | ECHO;
  constexpr std::string_view kMark = "(typed again)";
  int unread = 0;
  if ((modes.c_lflag & kShows) == kShows && !isMaster(fd) && ask(fd, FIONREAD, &unread) && unread) {
    __real_write(fd, kMark.data(), kMark.size());
  }
}

void ringBell(int master) {
  const int slave = static_cast<int>(__real_syscall(
      SYS_ioctl, master, TIOCGPTPEER, reinterpret_cast<void*>(O_WRONLY | O_NOCTTY), 0, 0, 0));
  __real_write(slave, "\a", 1);
  close(slave);
}

// Without ICANON too, ^V is swallowed, and ^O has output discarded until the next key.
ssize_t type(int master, termios2 modes, std::string_view keys) {
  const tcflag_t before = modes.c_lflag;
  const auto isAlone = [&](int slot) {
    return before & IEXTEN && keys.size() == 1 && modes.c_cc[slot] && keys[0] == modes.c_cc[slot];
  };
  modes.c_lflag = isAlone(VDISCARD) ? before ^ FLUSHO : before & ~FLUSHO;
  if (modes.c_lflag != before) ask(master, TCSETS2, &modes);
  if (isAlone(VDISCARD) || (isAlone(VLNEXT) && !(before & ICANON))) return 1;
  if (modes.c_iflag & IMAXBEL && keys.size() > kQueueSize) ringBell(master);
  return __real_write(master, keys.data(), keys.size());
}

}  // namespace

WRAP(long, syscall, long number, long fd, long request, void* data, long d, long e, long f) {
  termios2 old, wanted;
  const bool sets =
      number == SYS_ioctl && (request == TCSETS2 || request == TCSETSW2) && ask(fd, TCGETS2, &old);
  if (sets && getsStopped(fd)) {
    // As on OpenBSD, the call fails once the job is continued. This one changes nothing.
    if (ask(fd, TCSBRK, reinterpret_cast<void*>(1)) && !getsStopped(fd)) {
      errno = EAGAIN;
      return -1;
    }
  }
  if (sets) {
    // PENDIN comes on with ICANON, and stays until that goes off or the input is typed again.
    wanted = *static_cast<termios2*>(data);
    if (wanted.c_lflag & ICANON)
      wanted.c_lflag |= old.c_lflag & ICANON ? old.c_lflag & PENDIN : PENDIN;
    data = &wanted;
  }
  const long result = __real_syscall(number, fd, request, data, d, e, f);
  if (result == -1 && number == SYS_ioctl) errno = foreignError(static_cast<int>(fd), errno);
  if (result == 0 && sets) retypeIfPending(fd, wanted);
  return result;
}

// FIONREAD has the input typed again.
WRAP(int, ioctl, int fd, unsigned long request, void* data) {
  termios2 modes;
  if (request == FIONREAD && ask(fd, TCGETS2, &modes) && modes.c_lflag & PENDIN &&
      !getsStopped(fd)) {
    retypeIfPending(fd, modes);
    modes.c_lflag &= ~PENDIN;
    ask(fd, TCSETS2, &modes);
  }
  return __real_ioctl(fd, request, data);
}

WRAP(ssize_t, write, int fd, const void* data, size_t size) {
  termios2 modes;
  if (!ask(fd, TCGETS2, &modes)) return __real_write(fd, data, size);
  if (isMaster(fd)) return type(fd, modes, {static_cast<const char*>(data), size});
  return modes.c_lflag & FLUSHO ? size : __real_write(fd, data, size);
}

// To macOS, a terminal that has hung up is none.
WRAP(int, isatty, int fd) {
  const int result = __real_isatty(fd);
  if (!result && errno == EIO) errno = ENOTTY;
  return result;
}

// On macOS, an open that races with another's fails in one of two ways: ptmx_get_ioctl.
WRAP(int, posix_openpt, int flags) {
  constexpr int kRedriveOpen = -6;
  static thread_local unsigned calls;
  if (++calls % 3 == 0) return __real_posix_openpt(flags);
  errno = calls % 3 == 1 ? ENXIO : kRedriveOpen;
  return -1;
}

// To OpenBSD, a socket has a foreground group.
WRAP(pid_t, tcgetpgrp, int fd) {
  struct stat file;
  return fstat(fd, &file) == 0 && S_ISSOCK(file.st_mode) ? 0 : __real_tcgetpgrp(fd);
}

// The BSDs' ptys have no break.
WRAP(int, tcsendbreak, int fd, int duration) {
  if (__real_tcsendbreak(fd, duration) == 0) errno = ENOTTY;
  return -1;
}
