// macOS and the BSDs.
#include "../../base/platform.h"

#if !TTYSIG_LINUX

#include <sys/wait.h>
#include <unistd.h>
#ifdef __FreeBSD__
#include <sys/procctl.h>
#endif

#include "../../base/signals.h"
#include "system.h"
#include "tracer.h"

namespace ttysig {

#ifdef __APPLE__
// There is no closefrom, and POSIX_SPAWN_CLOEXEC_DEFAULT has let nothing through.
void closeDescriptorsFrom(int) {}
#else
void closeDescriptorsFrom(int first) { closefrom(first); }
#endif

void resetSignals() {
  for (int number = 1; number < kSignalLimit; number++) signal(number, SIG_DFL);
}

#ifdef __FreeBSD__
bool adoptOrphans() { return procctl(P_PID, getpid(), PROC_REAP_ACQUIRE, nullptr) == 0; }
#else
bool adoptOrphans() {
  errno = ENOSYS;
  return false;
}
#endif

#if defined(__FreeBSD__) || defined(TTYSIG_SIMULATE)
// FreeBSD keeps its answer when the recorder parent leaves the session. It looks again when a
// member ends whose parent is in another group (doenterpgrp and fixjobc_kill).
void reviewOrphaning() {
  const pid_t group = getpgrp();
  const pid_t parent = fork();
  if (parent == 0) {
    const pid_t member = setpgid(0, 0) == 0 ? fork() : -1;
    if (member == 0) setpgid(0, group);
    if (member > 0) waitpid(member, nullptr, 0);
    _exit(0);
  }
  if (parent > 0) waitpid(parent, nullptr, 0);
}
#else
void reviewOrphaning() {}
#endif

// Their ptrace makes the tracer the parent, or follows no fork, so a job would not behave as it
// does untraced.
void runTracer(int, StoppedThreads&, bool) { _exit(0); }

bool attachTracer(int, pid_t) {
  errno = ENOSYS;
  return false;
}

}  // namespace ttysig

#endif
