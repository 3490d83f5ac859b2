#ifndef __linux__

// The BSDs' <sys/event.h> needs <sys/types.h> first.
#include <sys/types.h>

#include <sys/event.h>
#include <sys/time.h>

#include "table.h"

namespace ttysig {

Fd watchExit(pid_t pid) {
  Fd queue(kqueue());
  struct kevent change;
  EV_SET(&change, pid, EVFILT_PROC, EV_ADD, NOTE_EXIT, 0, 0);
  if (queue && kevent(queue.get(), &change, 1, nullptr, 0, nullptr) == -1) queue.reset();
  return queue;
}

}  // namespace ttysig

#endif
