#if defined(__FreeBSD__) || defined(__NetBSD__) || defined(__OpenBSD__)

#include "table_bsd.h"

#include <cstdlib>

#include "sweep.h"

namespace ttysig {

int queryTable(int kind, pid_t id, Entry* entries, size_t* size) {
  int name[] = {CTL_KERN, kTable, kind, id, sizeof(Entry), static_cast<int>(*size / sizeof(Entry))};
  return sysctl(name, kNameLength, entries, size, nullptr, 0);
}

// Visits the processes that a KERN_PROC_ constant and its argument select.
static int visitTable(int kind, pid_t id, ProcessVisitor visit) {
  size_t size = 0;
  if (queryTable(kind, id, nullptr, &size) == -1) return -errno;
  // With room for processes that start between the two calls.
  size = 2 * size + 16 * sizeof(Entry);
  Entry* entries = static_cast<Entry*>(malloc(size));
  if (!entries) return -ENOMEM;
  const int result = orErrno(queryTable(kind, id, entries, &size));
  for (size_t index = 0; result == 0 && index < size / sizeof(Entry); index++) {
    visit(processOf(entries[index]));
  }
  free(entries);
  return result;
}

// Processes run while the kernel reads its table. So the table can lack a parent that ends
// meanwhile, and also the child that it has just forked. `search` runs again if it finds no one
// alive, because that answer ends a job.
template <typename Search>
int searchTwiceIfEmpty(ProcessVisitor visit, Search search) {
  bool anyAlive = false;
  const int result = search([&](const Process& process) {
    anyAlive |= process.state != ProcessState::kDead;
    visit(process);
  });
  return result < 0 || anyAlive ? result : search(visit);
}

bool readProcess(pid_t pid, Process& process) {
  Entry entry;
  size_t size = sizeof entry;
  if (queryTable(KERN_PROC_PID, pid, &entry, &size) == -1 || size == 0) return false;
  process = processOf(entry);
  return true;
}

int forEachPid(Visitor<pid_t> visit) {
  return visitTable(kAllProcesses, 0, [&](const Process& process) { visit(process.pid); });
}

int forEachInSession(pid_t session, Pids except, ProcessVisitor visit) {
  return searchTwiceIfEmpty(visit, [&](ProcessVisitor found) {
    return visitTable(KERN_PROC_SESSION, session, [&](const Process& process) {
      if (!contains(except, process.pid)) found(process);
    });
  });
}

#ifdef __FreeBSD__
bool canVisitDescendants() { return true; }

// By parents, since FreeBSD's reap_getpids leaves out what is under another reaper, like timeout.
int forEachDescendant(pid_t reaper, Pids except, ProcessVisitor visit) {
  return searchTwiceIfEmpty(visit, [&](ProcessVisitor found) {
    return Sweep(reaper, except, found, Sweep::kDescendants).run();
  });
}
#endif

}  // namespace ttysig

#endif
