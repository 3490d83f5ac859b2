#include "pty.h"

#include <sys/stat.h>

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "../base/platform.h"

namespace ttysig {
namespace {

#if defined(__FreeBSD__) || defined(__OpenBSD__) || defined(TTYSIG_SIMULATE)
// OpenBSD has no ptsname_r (its posix_pty.c), and FreeBSD only from 13 on.
bool slaveName(int master, char* name, size_t size) {
  static std::mutex mutex;
  const std::lock_guard<std::mutex> lock(mutex);
  const char* shared = ptsname(master);
  return shared && snprintf(name, size, "%s", shared) > 0;
}
#else
bool slaveName(int master, char* name, size_t size) { return ptsname_r(master, name, size) == 0; }
#endif

bool isMaster(int terminal) {
#ifdef __NetBSD__
  // Its ptsname answers for a slave too.
  struct stat file;
  return fstat(terminal, &file) == 0 && major(file.st_rdev) == getdevmajor("ptc", S_IFCHR);
#else
  char name[PATH_MAX];
  return slaveName(terminal, name, sizeof name);
#endif
}

// macOS picks a slot in ptmx_clone, and takes it in ptmx_get_ioctl. If another pty opens or closes
// between the two, the open fails with ENXIO, or with the kernel's own EREDRIVEOPEN.
bool lostRace() {
  constexpr int kRedriveOpen = -6;
  if (kDarwin && errno == kRedriveOpen) errno = ENXIO;
  return kDarwin && errno == ENXIO;
}

Fd openMaster() {
  // ENXIO also means that no pty is left.
  constexpr int kMostTries = 1000;
  Fd master;
  for (int tries = 0; tries == 0 || (!master && lostRace() && tries < kMostTries); tries++)
    master.reset(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
  // POSIX promises only the first two flags, and OpenBSD refuses the third (its posix_pty.c).
  if (!master && errno == EINVAL) master.reset(posix_openpt(O_RDWR | O_NOCTTY));
  if (master) fcntl(master.get(), F_SETFD, FD_CLOEXEC);
  return master;
}

}  // namespace

int terminalPath(int fd, std::string& path) {
  char name[PATH_MAX];
  if (!slaveName(fd, name, sizeof name)) {
    if (const int error = ttyname_r(fd, name, sizeof name)) return -error;
  }
  path = name;
  return 0;
}

// No call lists a process's descriptors on every system, and new ones fill the gaps: open(2). So
// the search ends at a long run of closed ones.
std::vector<int> findPtyMasters() {
  constexpr int kLongRun = 64;
  constexpr int kMostSearched = 4096;
  std::vector<int> masters;
  for (int fd = 3, lastOpen = 2; fd < kMostSearched && fd - lastOpen <= kLongRun; fd++) {
    const bool terminal = isatty(fd);
    if (terminal || errno != EBADF) lastOpen = fd;
    if (terminal && isMaster(fd)) masters.push_back(fd);
  }
  return masters;
}

int openPty(Fd& master, Fd& slave, std::string& path) {
  master = openMaster();
  if (!master || grantpt(master.get()) == -1 || unlockpt(master.get()) == -1) return -errno;
  if (const int error = terminalPath(master.get(), path)) return error;
  slave.reset(uninterrupted([&] { return open(path.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC); }));
  return slave ? 0 : -errno;
}

}  // namespace ttysig
