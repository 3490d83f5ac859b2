#ifdef __FreeBSD__

#include "table_bsd.h"

#include <sys/user.h>

#include "sweep.h"

namespace ttysig {

using Entry = kinfo_proc;

template <>
int queryTable(int kind, pid_t id, Entry* entries, size_t* size) {
  int name[] = {CTL_KERN, KERN_PROC, kind, id};
  return sysctl(name, 4, entries, size, nullptr, 0);
}

template <>
Process processOf(const Entry& entry) {
  const ProcessState state = entry.ki_stat == SZOMB   ? ProcessState::kDead
                             : entry.ki_stat == SSTOP ? ProcessState::kStopped
                             : entry.ki_stat == SRUN  ? ProcessState::kBusy
                                                      : ProcessState::kAsleep;
  return {entry.ki_pid, entry.ki_ppid, entry.ki_pgid, state,
          entry.ki_stat == SSLEEP && !(entry.ki_tdflags & TDF_SINTR)};
}

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_ARGS, pid};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 ? size : 0;
}

bool ignoresStop(pid_t pid) {
  Entry entry = {};
  size_t size = sizeof entry;
  queryTable(KERN_PROC_PID, pid, &entry, &size);
  return sigismember(&entry.ki_sigignore, SIGTSTP);
}

int visitSession(pid_t session, Pids except, ProcessVisitor visit, void* context) {
  return visitSessionEntries<Entry>(session, except, visit, context);
}

bool canVisitDescendants() { return true; }

// By parents, since FreeBSD's reap_getpids leaves out what is under another reaper, like timeout.
int visitDescendants(pid_t reaper, Pids except, ProcessVisitor visit, void* context) {
  const auto read = [](pid_t pid, Process& process) {
    Entry entry;
    size_t size = sizeof entry;
    if (queryTable(KERN_PROC_PID, pid, &entry, &size) == -1 || size != sizeof entry) return false;
    process = processOf(entry);
    return true;
  };
  return searchTwiceIfEmpty(visit, context, [&](ProcessVisitor found, void* self) {
    Sweep sweep(reaper, except, found, self, read, Sweep::kDescendants);
    int result;
    do {
      result = visitTable<Entry>(KERN_PROC_PROC, 0,
                                 [&](const Process& listed) { sweep.look(listed.pid); });
    } while (result == 0 && sweep.again());
    return result;
  });
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_PATHNAME, pid};
  return sysctl(name, 4, buffer, &size, nullptr, 0) == 0 && size > 0 ? size - 1 : 0;
}

}  // namespace ttysig

#endif
