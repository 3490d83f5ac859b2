#ifdef __linux__

#include <dirent.h>
#include <sys/syscall.h>

#include <atomic>
#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "procfs.h"

namespace ttysig {

bool readProcess(pid_t pid, Process& process) {
  char text[1024];
  text[procIsOurs() ? readProcFile(pid, "stat", text, sizeof text - 1) : 0] = '\0';
  // The name is field 2. It stands in parentheses, and may hold more of them: proc_pid_stat(5).
  char* at = strrchr(text, ')');
  if (!at || strlen(at) < 4) return false;
  const char letter = at[2];
  at += 3;
  enum { kPpid = 4, kPgid = 5, kThreads = 20, kStarted = 22, kIgnored = 33 };
  uint64_t fields[kIgnored + 1];
  for (int field = kPpid; field <= kIgnored; field++) fields[field] = strtoull(at, &at, 10);
  const ProcessState state = strchr("RD", letter)   ? ProcessState::kBusy
                             : strchr("Tt", letter) ? ProcessState::kStopped
                             : strchr("ZX", letter) ? ProcessState::kDead
                                                    : ProcessState::kAsleep;
  process = {pid,
             static_cast<pid_t>(fields[kPpid]),
             static_cast<pid_t>(fields[kPgid]),
             state,
             letter == 'D',
             hasStop(fields[kIgnored]),
             fields[kStarted],
             fields[kThreads] > 1};
  return true;
}

int forEachNumberIn(const char* path, Visitor<int> visit) {
  DIR* folder = opendir(path);
  if (!folder) return -errno;
  while (const dirent* entry = readdir(folder)) {
    if (isdigit(entry->d_name[0])) visit(atoi(entry->d_name));
  }
  closedir(folder);
  return 0;
}

int forEachPid(Visitor<pid_t> visit) { return forEachNumberIn("/proc", visit); }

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

int forEachInSession(pid_t session, Pids except, ProcessVisitor visit) {
  if (!procIsOurs()) return forEachWithoutProc(session, except, visit);
  Sweep sweep(session, except, visit);
  return sweepRecentPids(session, sweep) ? 0 : sweep.run();
}

bool canVisitDescendants() { return procIsOurs(); }

int forEachDescendant(pid_t reaper, Pids except, ProcessVisitor visit) {
  if (!procIsOurs()) return -ENOSYS;
  Sweep sweep(reaper, except, visit, Sweep::kDescendants);
  return sweepRecentPids(reaper, sweep) ? 0 : sweep.run();
}

size_t readArguments(pid_t pid, char* buffer, size_t size) {
  return readProcFile(pid, "cmdline", buffer, size);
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
