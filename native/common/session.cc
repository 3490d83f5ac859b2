#include <poll.h>
#include <signal.h>

#include "clock.h"
#include "processes.h"

namespace ttysig {

void endSession(pid_t session) {
  if (session <= 1) return;
  // A process in uninterruptible sleep dies when it wakes, which may be never.
  const Deadline deadline(5000);
  // Again and again, because a process can fork while the table is being read.
  while (deadline.left() > 0) {
    pid_t dying = 0;
    forEachInSession(session, {session, getpid(), 0, 1}, [&](const Process& process) {
      // The dead too: Linux shows a process so once its first thread has ended.
      const bool killed = kill(process.pid, SIGKILL) == 0;
      if (killed && process.state != ProcessState::kDead) dying = process.pid;
    });
    if (dying == 0) return;
    const Fd exit = watchExit(dying);
    pollfd wait = {exit.get(), POLLIN, 0};
    poll(&wait, 1, exit ? deadline.left() : 1);
  }
}

}  // namespace ttysig
