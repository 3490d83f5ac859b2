// A Linux whose /proc is missing, or is that of another pid namespace.
#ifdef __linux__

#include <sys/wait.h>

#include "../signals.h"
#include "procfs.h"

namespace ttysig {
namespace {

constexpr pid_t kPidLimit = 1 << 22;

[[gnu::noinline]] pid_t newPid() {
  // No handler may run in a child that shares our memory: vfork(2).
  const ScopedMask blocked(SIG_BLOCK, allSignals());
  const pid_t child = vfork();
  if (child == 0) _exit(0);
  if (child > 0) waitpid(child, nullptr, 0);
  return child;
}

// Without pidfd, a thread and a zombie pass for live processes.
bool readWithoutProc(pid_t pid, Process& process) {
  const Fd exit = watchExit(pid);
  if (!exit && (errno == EINVAL || errno == ENOENT || errno == ESRCH)) return false;
  pollfd ended = {exit.get(), POLLIN, 0};
  const bool dead = poll(&ended, 1, 0) > 0;
  process = {pid, 0, getpgid(pid), dead ? ProcessState::kDead : ProcessState::kBusy};
  return true;
}

}  // namespace

// Pids are given out in turn (alloc_pid), so a session's lie between its leader's and the latest,
// unless the system has gone through all of them since.
int forEachWithoutProc(pid_t session, Pids except, ProcessVisitor visit) {
  constexpr int kMaxPasses = 32;
  pid_t pid = session;
  // Another pass takes in what was forked during the last.
  for (int pass = 0; pass < kMaxPasses; pass++) {
    const pid_t latest = newPid();
    if (latest == -1) return -errno;
    if (latest == pid) break;
    for (; pid != latest; pid = pid % kPidLimit + 1) {
      Process process;
      if (!contains(except, pid) && getsid(pid) == session && readWithoutProc(pid, process)) {
        visit(process);
      }
    }
    pid++;
  }
  return kPidsOnly;
}

}  // namespace ttysig

#endif
