// macOS and the BSDs.
#include "../common/platform.h"

#if !TTYSIG_LINUX

#include <unistd.h>

#include "../common/signals.h"
#include "system.h"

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

void adoptOrphans() {}

#if defined(__FreeBSD__)
Origin originOf(int code, pid_t) {
  if (code == SI_USER || code == SI_QUEUE) return Origin::kProcess;
  return code == SI_KERNEL ? Origin::kKernel : Origin::kUnknown;
}
#elif defined(__NetBSD__)
Origin originOf(int code, pid_t sender) {
  if (code == SI_NOINFO) return Origin::kKernel;
  return sender > 0 ? Origin::kProcess : Origin::kUnknown;
}
#else
// si_code does not tell the terminal from kill() on macOS and OpenBSD.
Origin originOf(int, pid_t) { return Origin::kUnknown; }
#endif

}  // namespace ttysig

#endif
