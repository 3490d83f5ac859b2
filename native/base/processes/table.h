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
};

using ProcessVisitor = void (*)(const Process&, void* context);

// The ProcessVisitor for a context that points to a lambda.
template <typename Visit>
void callVisitor(const Process& process, void* context) {
  (*static_cast<Visit*>(context))(process);
}

using Pids = std::initializer_list<pid_t>;

inline bool contains(Pids pids, pid_t pid) {
  return std::find(pids.begin(), pids.end(), pid) != pids.end();
}

inline bool groupExists(pid_t group) {
  return group > 1 && (kill(-group, 0) == 0 || errno == EPERM);
}

// The system has no process table. Parents are then unknown, and all that live count as busy.
constexpr int kPidsOnly = 1;

// Visits each process of a session but those in `except`, which are not even looked up. Returns 0,
// kPidsOnly, or a negative errno if the table cannot be read. The dead may be visited twice.
int visitSession(pid_t session, Pids except, ProcessVisitor visit, void* context);

template <typename Visit>
int forEachInSession(pid_t session, Pids except, Visit visit) {
  return visitSession(session, except, callVisitor<Visit>, &visit);
}

// Whether visitDescendants works here.
bool canVisitDescendants();

// As visitSession, for all that descend from `reaper`: a process that leads a session, and adopts
// orphans. It fails with ENOSYS where no process can be that.
int visitDescendants(pid_t reaper, Pids except, ProcessVisitor visit, void* context);

template <typename Visit>
int forEachDescendant(pid_t reaper, Pids except, Visit visit) {
  return visitDescendants(reaper, except, callVisitor<Visit>, &visit);
}

// For a session's leader to call before it forks. Visits of what it starts may then be quicker.
void noteSessionStart();

// Copies a process's arguments, each ended by NUL, as far as they fit. Returns the size copied.
size_t readArguments(pid_t pid, char* buffer, size_t size);

// Copies the path or the name of a process's executable. Returns its size: 0 if the system does not
// tell.
size_t readProgram(pid_t pid, char* buffer, size_t size);

// Whether a process ignores SIGTSTP. False if the system does not tell.
bool ignoresStop(pid_t pid);

// A descriptor that turns readable when the process ends, or none if the system gives none.
Fd watchExit(pid_t pid);

// Kills every process of a session but its leader and the caller, and returns when they are dead.
void endSession(pid_t session);

// Kills all that descend from `reaper`, and returns when they are dead. The reaper is the caller,
// or is stopped.
void endDescendants(pid_t reaper);

}  // namespace ttysig
