#include "../../base/platform.h"

#if TTYSIG_LINUX

#include <sys/prctl.h>
#include <sys/syscall.h>

#include "../../base/processes/procfs.h"
#include "system.h"

namespace ttysig {

void closeDescriptorsFrom(int first) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
  constexpr long kMost = 65536;
  long last = first;
  if (forEachNumberIn("/proc/self/fd", [&](int fd) { last = std::max<long>(last, fd); }) < 0)
    last = std::min(sysconf(_SC_OPEN_MAX), kMost);
  for (long fd = last; fd >= first; fd--) close(fd);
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
