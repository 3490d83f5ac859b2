#include "device.h"

#include <sys/stat.h>
#include <termios.h>
#ifdef __APPLE__
#include <libproc.h>
#include <sys/param.h>
#endif

#include <cstdlib>

#include "pty.h"
#include "system_call.h"

namespace ttysig {
namespace {

const bool terminalAtLoad[] = {isatty(0) == 1, isatty(1) == 1, isatty(2) == 1};

}  // namespace

pid_t sessionOfTerminal(int fd) {
  const pid_t session = tcgetsid(fd);
  if (!kLinux || session != -1 || errno != ENOTTY) return session;
  // gVisor's devpts lacks TIOCGSID. This works there, on the controlling terminal alone.
  if (tcgetpgrp(fd) > 0) return getsid(0);
  errno = ENOTTY;
  return -1;
}

bool isControlling(int fd) {
  const pid_t session = sessionOfTerminal(fd);
  // qemu-user gives a wrong session, but a terminal that has us in the foreground is ours.
  return (session != -1 && session == getsid(0)) ||
         (kLinux && getpgrp() > 0 && tcgetpgrp(fd) == getpgrp());
}

bool hasControlling() {
  // Not every release of gVisor can open /dev/tty.
  return Fd(open("/dev/tty", O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) || isControlling(0) ||
         isControlling(1) || isControlling(2);
}

std::string controllingPath() {
#ifdef __APPLE__
  proc_bsdinfo info;
  char name[MAXPATHLEN];
  if (proc_pidinfo(getpid(), PROC_PIDTBSDINFO, 0, &info, sizeof info) == sizeof info &&
      info.pbi_flags & PROC_FLAG_CONTROLT &&
      devname_r(static_cast<dev_t>(info.e_tdev), S_IFCHR, name, sizeof name)) {
    return std::string("/dev/") + name;
  }
#endif
  for (int fd = 0; fd < 3; fd++) {
    std::string path;
    if (isControlling(fd) && terminalPath(fd, path) == 0 && path != "/dev/tty") return path;
  }
  return "";
}

bool isReadBySelect(int fd) {
  struct stat alias, own;
  // For the standard three, libuv opens a descriptor of its own: uv_tty_init.
  return kDarwin && fd > 2 && stat("/dev/tty", &alias) == 0 && fstat(fd, &own) == 0 &&
         own.st_rdev == alias.st_rdev;
}

bool isLiveTerminal(int fd) {
  if (!isatty(fd)) return false;
  // On NetBSD and OpenBSD it is still a terminal, to which nothing can be written.
  pollfd input = {fd, POLLIN, 0};
  struct stat file;
  return kLinux || (fstat(fd, &file) == 0 && !(poll(&input, 1, 0) > 0 && input.revents & POLLHUP));
}

bool hasHungUp(int fd) {
  if (fd > 2 || isLiveTerminal(fd)) return false;
  if (isatty(fd) || errno == EIO) return true;
  // xnu's vn_ioctl says ENOTTY, as for a file put in its place. FreeBSD's ttydev_enter says ENXIO.
  struct stat now;
  return terminalAtLoad[fd] && isOpen(fd) && (fstat(fd, &now) == -1 || S_ISCHR(now.st_mode));
}

}  // namespace ttysig
