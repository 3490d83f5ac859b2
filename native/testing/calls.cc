// Starts and collects supervisors.
#include <sys/wait.h>

#include <mutex>
#include <set>

#include "../base/bind.h"
#include "../base/clock.h"
#include "../base/processes/table.h"
#include "../base/spawn.h"

namespace ttysig {
namespace {

// How long the supervisor of a thread that has ended gets to end its job, in ms.
constexpr int kEndTime = 1000;

// The supervisors not yet collected: the only pids that this file will signal.
// This is never destroyed, since threads outlive exit().
struct Supervisors {
  std::mutex mutex;
  std::set<pid_t> pids;
}& supervisors = *new Supervisors;

// As process 1 we inherit the job's orphans (pid_namespaces(7)), and Node collects only its own.
void collectOrphans(pid_t session) {
  if (getpid() != 1) return;
  forEachInSession(session, {}, [](const Process& process) {
    if (process.ppid <= 1) waitpid(process.pid, nullptr, WNOHANG);
  });
}

// Until the stopped reaper collects it, the leader's pid cannot name another session.
void endLeader(pid_t reaper, pid_t leader) {
  Process process;
  const bool ours = leader > 1 && readProcess(leader, process) && process.ppid == reaper;
  if (!ours || kill(leader, SIGKILL) == -1) return;
  endSession(leader);
  awaitKilled(leader);
}

// Waits for a supervisor to end. With `force`, kills it and its session first; until it is
// collected, its pid cannot name another session. `leader` is the program, which may lead another.
int collect(pid_t pid, bool force, pid_t leader) {
  if (force) {
    // The leader last: OpenBSD cannot list a session without it (KERN_PROC_SESSION).
    kill(pid, SIGSTOP);
    endSession(pid);
    // It may be a reaper, whose job has another session.
    endLeader(pid, leader);
    endDescendants(pid);
    kill(pid, SIGKILL);
  }
  const int result = orErrno(uninterrupted([&] { return waitpid(pid, nullptr, 0); }));
  collectOrphans(pid);
  return std::min(result, 0);
}

bool collectIfEnded(pid_t pid) {
  if (waitpid(pid, nullptr, WNOHANG) == 0) return false;
  collectOrphans(pid);
  return true;
}

// Returns whether it was one of ours.
bool disown(pid_t pid) {
  const std::lock_guard lock(supervisors.mutex);
  return supervisors.pids.erase(pid);
}

// A worker has ended with a job open. Node has closed the channel, so the supervisor is ending.
void collectAbandoned(void* data) {
  const pid_t pid = static_cast<pid_t>(reinterpret_cast<intptr_t>(data));
  bool ended = !disown(pid);
  pollUntil(kEndTime, [&] { return ended = ended || collectIfEnded(pid); });
  if (!ended) collect(pid, true, 0);
}

void* asData(intptr_t pid) { return reinterpret_cast<void*>(pid); }

// Returns [pid, channel]. The supervisor gets the channel, the master and the slave as 0, 1 and 2.
Napi::Value startSupervisor(const std::string& path, int master, int slave, napi_env env) {
  Fd ours, theirs;
  if (!openPair(ours, theirs)) return failure(env);
  char* const argv[] = {const_cast<char*>(path.c_str()), nullptr};
  pid_t pid;
  const int error = spawnHelper(pid, argv, {theirs.get(), master, slave});
  if (error) return failure(env, error);
  const std::lock_guard lock(supervisors.mutex);
  supervisors.pids.insert(pid);
  napi_add_env_cleanup_hook(env, collectAbandoned, asData(pid));
  return tuple(env, pid, ours.release());
}

Napi::Value collectSupervisor(int pid, bool force, int leader, napi_env env) {
  if (!disown(pid)) return failure(env, ECHILD);
  napi_remove_env_cleanup_hook(env, collectAbandoned, asData(pid));
  if (!force && collectIfEnded(pid)) return Napi::Number::New(env, 0);
  return inThreadPool(env, [=] { return collect(pid, force, leader); });
}

const Exports exports = {CALL(startSupervisor), CALL(collectSupervisor)};

}  // namespace
}  // namespace ttysig
