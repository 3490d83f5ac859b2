// Looks at a child without collecting it, which is for libuv to do.
#pragma once

#include <sys/wait.h>

namespace ttysig {

#ifdef __NetBSD__
// Asked without WEXITED about a child that has ended, its kernel can loop for ever.
constexpr int kOnlyStops = WSTOPPED | WEXITED | WNOZOMBIE | WNOHANG;
#else
constexpr int kOnlyStops = WSTOPPED | WNOHANG;
#endif

// The signal that has the child stopped, or 0. With `take`, that stop is not told of again.
inline int stopOf(pid_t child, bool take) {
  siginfo_t info = {};
  if (child <= 1 || waitid(P_PID, child, &info, kOnlyStops | (take ? 0 : WNOWAIT)) == -1) {
    return 0;
  }
  return info.si_pid == child && info.si_code == CLD_STOPPED ? info.si_status : 0;
}

}  // namespace ttysig
