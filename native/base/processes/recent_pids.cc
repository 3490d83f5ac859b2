// Linux hands out pids in rising order (alloc_pid), so a young session's processes are among the
// few that came after it. Reading only those takes the same time however many the system has.
#include "procfs.h"

#ifdef __linux__

#include <cstdlib>
#include <cstring>

namespace ttysig {
namespace {

// With more, to read the whole table is no slower.
constexpr pid_t kMostRecentPids = 1024;

struct Count {
  pid_t lastPid = 0;
  // Of the whole system, threads included: total_forks in Linux's copy_process.
  long long forks = 0;
};

pid_t notedSession = 0;
Count atStart;

// The number after `label` in a file, or 0.
long long numberIn(const char* path, const char* label) {
  // /proc/stat has a line for each processor, and a number for each interrupt.
  static char text[1 << 16];
  text[readFile(path, text, sizeof text - 1)] = '\0';
  const char* found = strstr(text, label);
  return found ? atoll(found + strlen(label)) : 0;
}

long long forks() { return numberIn("/proc/stat", "\nprocesses "); }

}  // namespace

pid_t latestPid() {
  char text[16] = {};
  readFile("/proc/sys/kernel/ns_last_pid", text, sizeof text - 1);
  return atoi(text);
}

bool forEachPidAfter(pid_t first, Visitor<pid_t> visit) {
  // Until no pid is new, since a process can fork and end before we get to it.
  for (pid_t pid = first, last; first > 0 && (last = latestPid()) != pid;) {
    if (last < pid || last - first > kMostRecentPids) return false;
    while (pid < last) {
      if (leadsProcess(++pid)) visit(pid);
    }
  }
  return first > 0;
}

void noteSessionStart() {
  atStart.forks = forks();
  atStart.lastPid = latestPid();
  // A smaller number has wrapped around already, and a sandbox may show none.
  if (atStart.lastPid >= getpid() && atStart.forks > 0) notedSession = getpid();
}

bool sweepRecentPids(pid_t root, Sweep& sweep) {
  if (notedSession == 0 || (root != notedSession && root <= atStart.lastPid)) return false;
  sweep.look(root);
  if (!forEachPidAfter(atStart.lastPid, [&](pid_t pid) { sweep.look(pid); })) return false;
  // It is older than the session, from before the pids last wrapped around.
  if (root > latestPid()) return false;
  // The program has been forked, so a count that stands still is not the kernel's. To wrap around
  // takes a fork for each free pid from 300 on: RESERVED_PIDS in Linux's kernel/pid.c.
  const long long since = forks() - atStart.forks;
  return since > 0 && since < (numberIn("/proc/sys/kernel/pid_max", "") - 300) / 16;
}

}  // namespace ttysig

#else

pid_t ttysig::latestPid() { return 0; }
bool ttysig::forEachPidAfter(pid_t, Visitor<pid_t>) { return false; }
void ttysig::noteSessionStart() {}

#endif
