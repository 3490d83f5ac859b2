#ifdef __NetBSD__

#include "table_bsd.h"

#include <sys/lwp.h>

namespace ttysig {

using Entry = kinfo_proc2;

template <>
int queryTable(int kind, pid_t id, Entry* entries, size_t* size) {
  int name[] = {CTL_KERN, KERN_PROC2,    kind,
                id,       sizeof(Entry), static_cast<int>(*size / sizeof(Entry))};
  return sysctl(name, 6, entries, size, nullptr, 0);
}

// p_stat is the state of one of the process's threads, which NetBSD's proc_active_lwp picks.
template <>
Process processOf(const Entry& entry) {
  const bool busy = entry.p_stat == LSRUN || entry.p_stat == LSONPROC;
  const ProcessState state = entry.p_stat == LSZOMB   ? ProcessState::kDead
                             : entry.p_stat == LSSTOP ? ProcessState::kStopped
                             : busy                   ? ProcessState::kBusy
                                                      : ProcessState::kAsleep;
  return {entry.p_pid, entry.p_ppid, entry.p__pgid, state,
          entry.p_stat == LSSLEEP && !(entry.p_flag & L_SINTR)};
}

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC_ARGS, pid, KERN_PROC_ARGV};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 ? size : 0;
}

bool ignoresStop(pid_t pid) {
  Entry entry = {};
  size_t size = sizeof entry;
  queryTable(KERN_PROC_PID, pid, &entry, &size);
  return entry.p_sigignore.__bits[0] >> (SIGTSTP - 1) & 1;
}

int visitSession(pid_t session, Pids except, ProcessVisitor visit, void* context) {
  return visitSessionEntries<Entry>(session, except, visit, context);
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC_ARGS, pid, KERN_PROC_PATHNAME};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 && size > 0 ? size - 1 : 0;
}

}  // namespace ttysig

#endif
