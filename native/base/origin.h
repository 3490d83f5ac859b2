// Who sent a signal, as far as this system tells.
#pragma once

#include <signal.h>

#include "enums.h"
#include "platform.h"

namespace ttysig {

// `code` and `sender` are si_code and si_pid. For Linux, see SI_FROMKERNEL in its siginfo.h.
#if TTYSIG_LINUX
inline Origin originOf(int code, pid_t) { return code > 0 ? Origin::kKernel : Origin::kProcess; }
#elif defined(__FreeBSD__)
inline Origin originOf(int code, pid_t) {
  if (code == SI_USER || code == SI_QUEUE) return Origin::kProcess;
  return code == SI_KERNEL ? Origin::kKernel : Origin::kUnknown;
}
#elif defined(__NetBSD__)
inline Origin originOf(int code, pid_t sender) {
  if (code == SI_NOINFO) return Origin::kKernel;
  return sender > 0 ? Origin::kProcess : Origin::kUnknown;
}
#else
// si_code does not tell the terminal from kill(): xnu's psignal_internal, OpenBSD's postsig.
inline Origin originOf(int, pid_t) { return Origin::kUnknown; }
#endif

}  // namespace ttysig
