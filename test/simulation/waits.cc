// The calls that wait longer on macOS or NetBSD, or tell less.
#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

#include "wrap.h"

namespace {

// It runs in signal handlers, so it does not use opendir, which allocates.
bool isBeingRead(int fd) {
  char wanted[32];
  const int length = snprintf(wanted, sizeof wanted, "%d 0x%x ", SYS_read, fd);
  alignas(dirent64) char entries[4096];
  const int threads = open("/proc/self/task", O_RDONLY | O_DIRECTORY);
  const ssize_t size = getdents64(threads, entries, sizeof entries);
  bool found = false;
  for (ssize_t at = 0; at < size && !found;) {
    const auto* const thread = reinterpret_cast<const dirent64*>(entries + at);
    at += thread->d_reclen;
    char path[sizeof thread->d_name + 16], call[32] = {};
    snprintf(path, sizeof path, "%s/syscall", thread->d_name);
    const int file = openat(threads, path, O_RDONLY);
    // A change of modes wakes a reader for a moment, and a thread that runs shows no call.
    for (int looks = 0; looks < 200; looks++, poll(nullptr, 0, 1)) {
      if (pread(file, call, sizeof call, 0) <= 0 || call[0] != 'r') break;
    }
    found = !memcmp(call, wanted, length);
    close(file);
  }
  close(threads);
  return found;
}

}  // namespace

// It waits for the threads that are blocked reading the old descriptor.
WRAP(int, dup2, int fd, int target) {
  const bool wasTerminal = isatty(target);
  const int result = __real_dup2(fd, target);
  while (result != -1 && wasTerminal && isBeingRead(target)) poll(nullptr, 0, 10);
  return result;
}

// It ignores MSG_DONTWAIT.
WRAP(ssize_t, send, int fd, const void* data, size_t size, int flags) {
  return __real_send(fd, data, size, flags & ~MSG_DONTWAIT);
}

// A continue does not wake it, and without a pid it passes over a child that has not ended.
WRAP(pid_t, waitpid, pid_t pid, int* status, int flags) {
  if (pid == -1) flags &= ~(WUNTRACED | WCONTINUED);
  return __real_waitpid(pid, status, flags & WNOHANG ? flags : flags & ~WCONTINUED);
}
