// FreeBSD remembers whether a process group is orphaned. A parent's setsid does not make it look
// again, but the end of a member whose parent is in another group of the session does.
//
// Here the setsid of a parent of several children is put off until such a member ends.
#include <pthread.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstdio>

#include "wrap.h"

extern "C" pid_t __real_setsid();

namespace {

// Binds or connects a new socket to the session's abstract address.
int meet(int (*how)(int, const sockaddr*, socklen_t)) {
  sockaddr_un address = {AF_UNIX, {}};
  snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "ttysig-simulation-%d", getsid(0));
  const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  return how(fd, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 ? fd : -1;
}

bool hasSeveralChildren() {
  bool several = false;
  if (FILE* list = fopen("/proc/thread-self/children", "re")) {
    int second;
    several = fscanf(list, "%*d %d", &second) == 1;
    fclose(list);
  }
  return several;
}

int listener;

void* leaveWhenMemberEnds(void*) {
  const int member = accept(listener, nullptr, nullptr);
  __real_setsid();
  close(listener);
  close(member);
  return nullptr;
}

}  // namespace

WRAP(pid_t, setsid, void) {
  if (!hasSeveralChildren() || (listener = meet(bind)) == -1) return __real_setsid();
  pthread_t thread;
  listen(listener, 1);
  pthread_create(&thread, nullptr, leaveWhenMemberEnds, nullptr);
  return getpid();
}

WRAP(void, _exit, int status) {
  const pid_t parent = getppid();
  if (char end; getsid(parent) == getsid(0) && getpgid(parent) != getpgrp()) {
    while (read(meet(connect), &end, 1) > 0) continue;
  }
  __real__exit(status);
}
