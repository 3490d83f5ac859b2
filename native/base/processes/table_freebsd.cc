#ifdef __FreeBSD__

#include "table_bsd.h"

namespace ttysig {

Process processOf(const Entry& entry) {
  const ProcessState state = entry.ki_stat == SZOMB   ? ProcessState::kDead
                             : entry.ki_stat == SSTOP ? ProcessState::kStopped
                             : entry.ki_stat == SRUN  ? ProcessState::kBusy
                                                      : ProcessState::kAsleep;
  return {entry.ki_pid,
          entry.ki_ppid,
          entry.ki_pgid,
          state,
          entry.ki_stat == SSLEEP && !(entry.ki_tdflags & TDF_SINTR),
          hasStop(entry.ki_sigignore.__bits[0]),
          microseconds(entry.ki_start.tv_sec, entry.ki_start.tv_usec)};
}

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_ARGS, pid};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 ? size : 0;
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_PATHNAME, pid};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 && size > 0 ? size - 1 : 0;
}

}  // namespace ttysig

#endif
