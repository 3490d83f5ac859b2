#ifdef __OpenBSD__

#include "table_bsd.h"

#include <cstring>

namespace ttysig {

Process processOf(const Entry& entry) {
  const bool busy = entry.p_stat == SRUN || entry.p_stat == SONPROC;
  const ProcessState state = entry.p_stat == SDEAD   ? ProcessState::kDead
                             : entry.p_stat == SSTOP ? ProcessState::kStopped
                             : busy                  ? ProcessState::kBusy
                                                     : ProcessState::kAsleep;
  return {entry.p_pid,
          entry.p_ppid,
          entry.p__pgid,
          state,
          entry.p_stat == SSLEEP && !(entry.p_flag & P_SINTR),
          hasStop(entry.p_sigignore),
          microseconds(entry.p_ustart_sec, entry.p_ustart_usec)};
}

// OpenBSD's sysctl_proc_args gives an argv, whole or not at all: pointers, then the strings.
size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC_ARGS, pid, KERN_PROC_ARGV};
  size_t length = ARG_MAX;
  char** argv = static_cast<char**>(malloc(length));
  size_t copied = 0;
  if (argv && sysctl(name, 4, argv, &length, nullptr, 0) == 0) {
    for (char** argument = argv; *argument && copied < size; argument++) {
      const size_t count = MIN(strlen(*argument) + 1, size - copied);
      memcpy(buffer + copied, *argument, count);
      copied += count;
    }
  }
  free(argv);
  return copied;
}

// It keeps no path.
size_t readProgram(pid_t pid, char* buffer, size_t size) {
  Entry entry;
  size_t length = sizeof entry;
  if (queryTable(KERN_PROC_PID, pid, &entry, &length) == -1 || length == 0) return 0;
  return MIN(strlcpy(buffer, entry.p_comm, size), size - 1);
}

}  // namespace ttysig

#endif
