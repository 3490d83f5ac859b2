// macOS and the BSDs. Their ptrace makes the tracer the parent, or follows no fork, so a job would
// not behave as it does untraced.
#include "../../base/platform.h"

#if !TTYSIG_LINUX

#include <unistd.h>

#include <cerrno>

#include "tracer.h"

namespace ttysig {

void runTracer(int, StoppedThreads&, bool) { _exit(0); }

bool attachTracer(int, pid_t) {
  errno = ENOSYS;
  return false;
}

}  // namespace ttysig

#endif
