// The guarded terminals of the whole process, shared by its threads and its signal handlers.
// All of this is async-signal-safe.
#pragma once

#include "../../common/signals.h"
#include "terminal.h"

namespace ttysig {

struct Registry {
  std::list<Terminal> terminals;
  bool preserveOnExit = false;
  // The process is ending, so no terminal is taken back.
  bool ended = false;
  // We stopped ourselves, and have dealt with the SIGCONT that is still to be delivered.
  bool continueHandled = false;
  // A byte written here wakes the watcher.
  int watcherBell = -1;

  void lend();
  void followForeground();
  void reassert();
  // Lends the terminals for good, and keeps Node from writing over them.
  void end();
  // Cuts a descriptor of libuv's off from its terminal, if a write-back to that would do harm.
  void cutOffIfHarmful(int fd) const;
};

// Locks the registry, with all signals blocked in this thread. A handler in another thread may have
// interrupted malloc and be waiting, so the holder must never allocate or free.
class Locked {
 public:
  Locked();
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;
  ~Locked();

  Registry* operator->() const;

 private:
  // This also keeps SIGTTOU from stopping us when we touch a terminal from the background.
  const ScopedMask blocked_{SIG_BLOCK, allSignals()};
};

// Node makes the standard streams non-blocking, which their other users suffer from if it is
// killed.
void restoreBlocking();

}  // namespace ttysig
