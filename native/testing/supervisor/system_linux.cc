#include "../../base/platform.h"

#if TTYSIG_LINUX

#include <dirent.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <algorithm>
#include <cstdlib>

#include "../../base/fd.h"
#include "system.h"

namespace ttysig {

void closeDescriptorsFrom(int first) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
  DIR* list = opendir("/proc/self/fd");
  if (!list) {
    constexpr long kMost = 65536;
    for (long fd = std::min(sysconf(_SC_OPEN_MAX), kMost); fd >= first; fd--) close(fd);
    return;
  }
  while (const dirent* entry = readdir(list)) {
    const int fd = atoi(entry->d_name);
    if (fd >= first && fd != dirfd(list)) close(fd);
  }
  closedir(list);
}

// Not through libc: glibc's posix_spawn leaves its two internal signals ignored, and its sigaction
// refuses to touch them: nptl(7). All zeros is SIG_DFL in every architecture's layout.
void resetSignals() {
  const unsigned long action[8] = {};
  for (int signal = 1; signal < NSIG; signal++) {
    syscall(SYS_rt_sigaction, signal, action, nullptr, NSIG / 8);
  }
}

bool adoptOrphans() { return prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0; }

void reviewOrphaning() {}

}  // namespace ttysig

#endif
