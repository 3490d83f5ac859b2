#ifdef __APPLE__

#include <libproc.h>
#include <sys/proc.h>
#include <sys/sysctl.h>

#include <cstdlib>
#include <cstring>

#include "sweep.h"

namespace ttysig {
namespace {

// A live process is SRUN from xnu's cloneproc on, asleep or not. Only its threads tell.
bool hasRunningThread(pid_t pid) {
  proc_taskinfo task;
  return proc_pidinfo(pid, PROC_PIDTASKINFO, 0, &task, sizeof task) == sizeof task &&
         task.pti_numrunning > 0;
}

ProcessState stateOf(pid_t pid, uint32_t status) {
  if (status == SZOMB) return ProcessState::kDead;
  if (status == SSTOP) return ProcessState::kStopped;
  return hasRunningThread(pid) ? ProcessState::kBusy : ProcessState::kAsleep;
}

}  // namespace

bool readProcess(pid_t pid, Process& process) {
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_PID, pid};
  kinfo_proc entry;
  size_t size = sizeof entry;
  if (sysctl(name, 4, &entry, &size, nullptr, 0) == -1 || size == 0) return false;
  process = {pid,
             entry.kp_eproc.e_ppid,
             entry.kp_eproc.e_pgid,
             stateOf(pid, entry.kp_proc.p_stat),
             false,
             hasStop(entry.kp_proc.p_sigignore),
             microseconds(entry.kp_proc.p_starttime.tv_sec, entry.kp_proc.p_starttime.tv_usec)};
  return true;
}

int forEachPid(Visitor<pid_t> visit) {
  const int estimate = proc_listallpids(nullptr, 0);
  if (estimate <= 0) return -errno;
  // With room for processes that start between the two calls.
  const int size = 2 * estimate * static_cast<int>(sizeof(pid_t));
  pid_t* pids = static_cast<pid_t*>(malloc(size));
  if (!pids) return -ENOMEM;
  const int count = proc_listallpids(pids, size);
  for (int index = 0; index < count; index++) visit(pids[index]);
  free(pids);
  return 0;
}

int forEachInSession(pid_t session, Pids except, ProcessVisitor visit) {
  return Sweep(session, except, visit).run();
}

// xnu's sysctl_procargsx gives argc, the executable's path, padding, arguments and environment.
size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROCARGS2, pid};
  size_t length = static_cast<size_t>(sysconf(_SC_ARG_MAX));
  char* block = static_cast<char*>(malloc(length));
  size_t copied = 0;
  if (block && sysctl(name, 3, block, &length, nullptr, 0) == 0 && length > sizeof(int)) {
    int count;
    memcpy(&count, block, sizeof count);
    char* end = block + length;
    char* at = std::find(block + sizeof count, end, '\0');
    while (at < end && *at == '\0') at++;
    for (; at < end && count > 0 && copied < size; at++) {
      buffer[copied++] = *at;
      if (*at == '\0') count--;
    }
  }
  free(block);
  return copied;
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  return std::max(proc_pidpath(pid, buffer, size), 0);
}

}  // namespace ttysig

#endif
