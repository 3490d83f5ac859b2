#include "../clock.h"
#include "table.h"

namespace ttysig {
namespace {

// A process in uninterruptible sleep dies when it wakes, which may be never.
constexpr int kDyingTime = 5000;

// It may return early, so the caller must look again.
void awaitDeath(pid_t pid, const Deadline& deadline) {
  const Fd exit = pid > 0 ? watchExit(pid) : Fd();
  pollfd wait = {exit.get(), POLLIN, 0};
  poll(&wait, 1, exit ? deadline.left() : 1);
}

// FreeBSD gives a reaper only the orphans forked after it became one (reap_acquire), so the others
// must be killed before their parents. All are found first, since a death changes the tree.
void killGrandchildren([[maybe_unused]] pid_t reaper) {
#ifdef __FreeBSD__
  constexpr int kMost = 1024;
  pid_t found[kMost];
  int count = 0;
  forEachDescendant(reaper, {getpid(), 1}, [&](const Process& process) {
    if (process.ppid != reaper && process.pid > 1 && count < kMost) found[count++] = process.pid;
  });
  while (count > 0) kill(found[--count], SIGKILL);
#endif
}

}  // namespace

void awaitKilled(pid_t pid) {
  const Deadline deadline(kDyingTime);
  Process process;
  while (readProcess(pid, process) && process.state != ProcessState::kDead && deadline.left() > 0)
    awaitDeath(pid, deadline);
}

void endSession(pid_t session) {
  if (session <= 1) return;
  const Deadline deadline(kDyingTime);
  // Again and again, because a process can fork while the table is being read.
  while (deadline.left() > 0) {
    pid_t dying = 0;
    forEachInSession(session, {session, getpid(), 0, 1}, [&](const Process& process) {
      // The dead too: Linux's do_task_stat gives a process the state of its first thread.
      const bool killed = kill(process.pid, SIGKILL) == 0;
      if (killed && process.state != ProcessState::kDead) dying = process.pid;
    });
    if (dying == 0) return;
    awaitDeath(dying, deadline);
  }
}

// Only the reaper's own children are killed: until it collects them, their pids cannot pass to
// another process. The others become its children as their parents die.
void endDescendants(pid_t reaper) {
  if (reaper <= 1) return;
  killGrandchildren(reaper);
  for (const Deadline deadline(kDyingTime); deadline.left() > 0;) {
    pid_t dying = 0;
    bool anyLeft = false;
    forEachDescendant(reaper, {getpid(), 1}, [&](const Process& process) {
      const bool child = process.ppid == reaper;
      // A process that forks and exits in a loop can outrun us, but not a signal to its group.
      if (child && process.pgid > 1 && process.pgid != reaper) kill(-process.pgid, SIGKILL);
      const bool reached = kill(process.pid, child ? SIGKILL : 0) == 0;
      if (!reached || process.state == ProcessState::kDead) return;
      anyLeft = true;
      if (child) dying = process.pid;
    });
    if (!anyLeft) return;
    awaitDeath(dying, deadline);
  }
}

#if !defined(__linux__) && !defined(__FreeBSD__)
bool canVisitDescendants() { return false; }
int forEachDescendant(pid_t, Pids, ProcessVisitor) { return -ENOSYS; }
#endif

}  // namespace ttysig
