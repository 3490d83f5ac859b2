#ifdef __APPLE__

#include <libproc.h>
#include <sys/proc.h>
#include <sys/sysctl.h>

#include <cstdlib>

#include "procargs.h"
#include "sweep.h"
#include "tree.h"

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
  process.isStopping = entry.kp_proc.p_stat == SSTOP && hasRunningThread(pid);
  return true;
}

// KERN_PROC_PID walks the whole table (sysctl_prochandle), and this is one look-up. The 1 has it
// find a zombie too.
bool readRelatives(pid_t pid, Process& process) {
  proc_bsdshortinfo info;
  if (proc_pidinfo(pid, PROC_PIDT_SHORTBSDINFO, 1, &info, sizeof info) != sizeof info) return false;
  process.ppid = static_cast<pid_t>(info.pbsi_ppid);
  process.pgid = static_cast<pid_t>(info.pbsi_pgid);
  return true;
}

// The newest come first, and those are the ones that an update can have missed: proc_listpids.
void forEachChild(pid_t parent, Visitor<pid_t> visit) {
  pid_t children[256];
  const int count = proc_listchildpids(parent, children, sizeof children);
  for (int index = 0; index < count; index++) visit(children[index]);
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

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  int name[] = {CTL_KERN, KERN_PROCARGS2, pid};
  size_t length = static_cast<size_t>(sysconf(_SC_ARG_MAX));
  char* block = static_cast<char*>(malloc(length));
  const bool found = block && sysctl(name, 3, block, &length, nullptr, 0) == 0;
  const size_t copied = found ? copyArguments({block, length}, buffer, size) : 0;
  free(block);
  return copied;
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  return std::max(proc_pidpath(pid, buffer, size), 0);
}

}  // namespace ttysig

#endif
