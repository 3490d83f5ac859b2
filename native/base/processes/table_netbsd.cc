#ifdef __NetBSD__

#include "table_bsd.h"

#include <sys/lwp.h>

namespace ttysig {

// p_stat is the state of one of the process's threads, which NetBSD's proc_active_lwp picks.
Process processOf(const Entry& entry) {
  const bool busy = entry.p_stat == LSRUN || entry.p_stat == LSONPROC;
  const ProcessState state = entry.p_stat == LSZOMB   ? ProcessState::kDead
                             : entry.p_stat == LSSTOP ? ProcessState::kStopped
                             : busy                   ? ProcessState::kBusy
                                                      : ProcessState::kAsleep;
  return {entry.p_pid,
          entry.p_ppid,
          entry.p__pgid,
          state,
          entry.p_stat == LSSLEEP && !(entry.p_flag & L_SINTR),
          hasStop(entry.p_sigignore.__bits[0]),
          microseconds(entry.p_ustart_sec, entry.p_ustart_usec)};
}

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC_ARGS, pid, KERN_PROC_ARGV};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 ? size : 0;
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC_ARGS, pid, KERN_PROC_PATHNAME};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 && size > 0 ? size - 1 : 0;
}

}  // namespace ttysig

#endif
