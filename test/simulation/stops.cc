// What macOS does to a process that is stopped. This file is also preloaded into the tests and the
// programs that they start, for its `kill`.
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/single_threaded.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>

#include "wrap.h"

namespace {

struct ProcFile {
  ProcFile(pid_t pid, const char* name) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (read(file, text, sizeof text - 1) < 0) text[0] = '\0';
    close(file);
  }
  bool has(const char* part) const { return strstr(text, part); }
  bool hasSignal(const char* field, int signal) const {
    return strtoull(strstr(text, field) + strlen(field), nullptr, 16) >> (signal - 1) & 1;
  }
  char text[4096] = {};
};

int send(pid_t pid, int signal) { return static_cast<int>(syscall(SYS_kill, pid, signal)); }

bool wouldDieIfContinued(pid_t pid, int signal) {
  if (signal != SIGHUP && signal != SIGINT && signal != SIGQUIT && signal != SIGTERM) return false;
  const ProcFile status(pid, "status");
  return status.has("State:\tT") && !status.hasSignal("SigCgt:", signal) &&
         !status.hasSignal("SigIgn:", signal) && !status.hasSignal("SigBlk:", signal);
}

}  // namespace

// A fatal signal without a handler ends it at once: psignal_internal. Of a group, only the leader.
WRAP(int, kill, pid_t target, int signal) {
  const int saved = errno;
  const pid_t pid = abs(target);
  const bool dies = pid > 1 && wouldDieIfContinued(pid, signal);
  errno = saved;
  if (send(target, signal) == -1) return -1;
  if (dies) send(pid, SIGCONT);
  // So that its parent does not hear of the continue.
  while (dies && ProcFile(pid, "status").has("State:\tR")) poll(nullptr, 0, 1);
  return 0;
}

// If it was reading as its group loses the terminal, ttread wakes and signals that group.
WRAP(int, tcsetpgrp, int fd, pid_t group) {
  pid_t old = 0;
  ioctl(fd, TIOCGPGRP, &old);
  if (ioctl(fd, TIOCSPGRP, &group) == -1) return -1;
  if (!__libc_single_threaded || old <= 1 || old == group) return 0;
  char reading[16];
  const int size = snprintf(reading, sizeof reading, "%d 0x0 ", SYS_read);
  const ProcFile status(old, "status");
  if (status.has("State:\tT") && !status.hasSignal("SigIgn:", SIGTTIN) &&
      !memcmp(ProcFile(old, "syscall").text, reading, size)) {
    send(-old, SIGTTIN);
  }
  return 0;
}
