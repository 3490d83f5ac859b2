// The process table. The supervisor uses this too, and starts faster without the C++ runtime
// library, so nothing here uses its containers.
#pragma once

#include <signal.h>
#include <sys/types.h>

#include <algorithm>
#include <initializer_list>

#include "../enums.h"
#include "../fd.h"

namespace ttysig {

struct Process {
  pid_t pid;
  pid_t ppid;
  pid_t pgid;
  ProcessState state;
  // In a wait that a stop signal does not end, such as that of a parent in vfork(2).
  bool uninterruptible = false;
  // Its action for SIGTSTP is SIG_IGN.
  bool ignoresStop = false;
  // With the pid, this names one process. Its unit differs by system.
  uint64_t started = 0;
  // Linux shows a process as dead once its first thread is, while the others still hold its files.
  bool hasThreadsLeft = false;
  // macOS shows a process as stopped while a thread of it still runs in the kernel.
  bool isStopping = false;
};

// In the first word of a kernel's set of signals.
inline bool hasStop(uint64_t signals) { return signals >> (SIGTSTP - 1) & 1; }

inline uint64_t microseconds(uint64_t seconds, uint64_t rest) { return seconds * 1000000 + rest; }

// A reference to a lambda, for the length of a call.
template <typename Argument>
class Visitor {
 public:
  template <typename Visit>
  Visitor(const Visit& visit)
      : visit_(&visit), call_([](const void* self, Argument argument) {
          (*static_cast<const Visit*>(self))(argument);
        }) {}
  void operator()(Argument argument) const { call_(visit_, argument); }

 private:
  const void* visit_;
  void (*call_)(const void*, Argument);
};

using ProcessVisitor = Visitor<const Process&>;
using Pids = std::initializer_list<pid_t>;

inline bool contains(Pids pids, pid_t pid) {
  return std::find(pids.begin(), pids.end(), pid) != pids.end();
}

inline bool groupExists(pid_t group) {
  return group > 1 && (kill(-group, 0) == 0 || errno == EPERM);
}

// The system has no process table. Parents are then unknown, and all that live count as busy.
constexpr int kPidsOnly = 1;

// Returns false if the process is gone, or hidden from us.
bool readProcess(pid_t pid, Process& process);

// Returns 0, or a negative errno if the table cannot be read.
int forEachPid(Visitor<pid_t> visit);

// Visits each process of a session but those in `except`, which are not even looked up. Returns as
// forEachPid does, or kPidsOnly. The dead may be visited twice.
int forEachInSession(pid_t session, Pids except, ProcessVisitor visit);

// Whether forEachDescendant works here.
bool canVisitDescendants();

// As forEachInSession, for all that descend from `reaper`: a process that leads a session, and
// adopts orphans. It fails with ENOSYS where no process can be that.
int forEachDescendant(pid_t reaper, Pids except, ProcessVisitor visit);

// The pid that Linux has given out last, or 0.
pid_t latestPid();
// Visits the processes that have started since `latestPid` gave `pid`. Returns false if those are
// many, or if the pids have wrapped around in plain sight. The whole table must then be read.
bool forEachPidAfter(pid_t pid, Visitor<pid_t> visit);

// For a session's leader to call before it forks. Visits of what it starts may then be quicker.
void noteSessionStart();

// Copies a process's arguments, each ended by NUL, as far as they fit. Returns the size copied.
size_t readArguments(pid_t pid, char* buffer, size_t size);

// Copies the path or the name of a process's executable. Returns its size: 0 if the system does not
// tell.
size_t readProgram(pid_t pid, char* buffer, size_t size);

// A descriptor that turns readable when the process ends, or none if the system gives none.
Fd watchExit(pid_t pid);

// Kills every process of a session but its leader and the caller, and returns when they are dead.
void endSession(pid_t session);

// Returns when a process that has been killed is dead. It need not be the caller's child.
void awaitKilled(pid_t pid);

// Kills all that descend from `reaper`, and returns when they are dead. The reaper is the caller,
// or is stopped.
void endDescendants(pid_t reaper);

}  // namespace ttysig
