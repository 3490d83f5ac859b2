#ifdef __linux__

#include <dirent.h>
#include <sys/syscall.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "procfs.h"
#include "recent_pids.h"

namespace ttysig {
namespace {

ProcessState stateOf(char letter) {
  switch (letter) {
    case 'R':
    case 'D':
      return ProcessState::kBusy;
    case 'T':
    case 't':
      return ProcessState::kStopped;
    case 'Z':
    case 'X':
      return ProcessState::kDead;
    default:
      return ProcessState::kAsleep;
  }
}

bool readProcess(pid_t pid, Process& process) {
  char text[256];
  text[readProcFile(pid, "stat", text, sizeof text - 1)] = '\0';
  // The name stands in parentheses, and may hold more of them: do_task_stat in fs/proc/array.c.
  const char* fields = strrchr(text, ')');
  char letter;
  if (!fields || sscanf(fields, ") %c %d %d", &letter, &process.ppid, &process.pgid) != 3) {
    return false;
  }
  process.pid = pid;
  process.state = stateOf(letter);
  process.uninterruptible = letter == 'D';
  return true;
}

int sweepTable(pid_t root, Sweep& sweep) {
  if (sweepRecentPids(root, sweep)) return 0;
  DIR* table = opendir("/proc");
  if (!table) return -errno;
  do {
    rewinddir(table);
    while (const dirent* entry = readdir(table)) sweep.look(atoi(entry->d_name));
  } while (sweep.again());
  closedir(table);
  return 0;
}

}  // namespace

size_t readFile(const char* path, char* buffer, size_t size) {
  const Fd file(open(path, O_RDONLY | O_CLOEXEC));
  const ssize_t count = file ? read(file.get(), buffer, size) : 0;
  return count > 0 ? count : 0;
}

size_t readProcFile(pid_t pid, const char* name, char* buffer, size_t size) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
  return readFile(path, buffer, size);
}

bool leadsProcess(pid_t thread) {
  return syscall(SYS_tgkill, thread, thread, 0) == 0 || errno != ESRCH;
}

bool procIsOurs() {
  static std::atomic<bool> known;
  if (known) return true;
  char text[32] = {};
  errno = 0;
  readFile("/proc/self/stat", text, sizeof text - 1);
  // Out of descriptors, the caller is about to fail for that very reason.
  if (errno == EMFILE || errno == ENFILE) return true;
  return known = atoi(text) == getpid();
}

int visitSession(pid_t session, Pids except, ProcessVisitor visit, void* context) {
  if (!procIsOurs()) return visitSessionWithoutProc(session, except, visit, context);
  Sweep sweep(session, except, visit, context, readProcess);
  return sweepTable(session, sweep);
}

bool canVisitDescendants() { return procIsOurs(); }

int visitDescendants(pid_t reaper, Pids except, ProcessVisitor visit, void* context) {
  if (!procIsOurs()) return -ENOSYS;
  Sweep sweep(reaper, except, visit, context, readProcess, Sweep::kDescendants);
  return sweepTable(reaper, sweep);
}

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  return readProcFile(pid, "cmdline", buffer, size);
}

bool ignoresStop(pid_t pid) {
  char text[1024];
  text[readProcFile(pid, "stat", text, sizeof text - 1)] = '\0';
  // The name is field 2, and sigignore is field 33: proc_pid_stat(5).
  const char* at = strrchr(text, ')');
  for (int field = 2; at && field < 33; field++) at = strchr(at + 1, ' ');
  return at && strtoul(at, nullptr, 10) >> (SIGTSTP - 1) & 1;
}

Fd watchExit([[maybe_unused]] pid_t pid) {
#ifdef SYS_pidfd_open
  return Fd(static_cast<int>(syscall(SYS_pidfd_open, pid, 0)));
#else
  return Fd();
#endif
}

size_t readProgram(pid_t pid, char* buffer, size_t size) {
  char path[32];
  snprintf(path, sizeof path, "/proc/%d/exe", pid);
  return procIsOurs() ? std::max<ssize_t>(readlink(path, buffer, size), 0) : 0;
}

}  // namespace ttysig

#endif
