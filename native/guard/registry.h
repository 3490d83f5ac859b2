// The guarded terminals of the whole process, shared by its threads and its signal handlers.
// All of this is async-signal-safe.
#pragma once

#include <atomic>

#include "../base/signals.h"
#include "guarded_terminal.h"

namespace ttysig {

struct Registry {
  // Whether any guard is a loan. A handler reads it without the lock, since a stop must be raised
  // before any wait.
  static inline std::atomic<bool> onLoan;
  // How many SIGINTs, SIGQUITs and SIGTSTPs the handlers have seen.
  static inline std::atomic<int> keySignals;
  // We stopped ourselves, and have dealt with the SIGCONT that is still to be delivered. It changes
  // only under the lock.
  static inline std::atomic<bool> continueHandled;

  std::list<GuardedTerminal> terminals;
  bool preserveOnExit = false;
  // The process is ending, so no terminal is reacquired.
  bool ended = false;
  // A byte written here wakes the poll thread.
  int pollWakeup = -1;
  // A descriptor's number written here has it redirected to /dev/null; see node/exit_reset.h.
  int redirectWakeup = -1;

  // A key has raised a signal whose JavaScript listeners have not run yet.
  struct UnhandledKey {
    int signal = 0;
    // How many rounds the poll thread has made since then.
    int polls = 0;
    // Whether the poll thread ends the program if it stays stuck.
    bool mayEnd = false;
  } unhandledKey;
  // Whether the first ^C may do so. Otherwise only a second one does.
  bool intrEndsStuck = false;

  // The terminal that has this guard, or null.
  GuardedTerminal* terminalOf(int id);
  Guard* guard(int id);
  bool anyGuard(int flags, int without = 0) const;

  void restore(ReleaseReason reason);
  void followForeground();
  void noteContinue();
  void wakePollThread() const;
  // Restores the terminals for the last time, and keeps Node from changing their settings later.
  void end(ReleaseReason reason = ReleaseReason::kDeath);
  // libuv restores old settings when it closes `fd` (uv__tty_close). If that would do harm, this
  // puts /dev/null in the descriptor's place.
  void redirectIfResetHarms(int fd) const;
};

// Locks the registry, with all signals blocked in this thread. A handler in another thread may have
// interrupted malloc and be waiting, so the holder must never allocate or free.
class Locked {
 public:
  Locked();
  ~Locked();

  Registry* operator->() const;
  Registry& operator*() const { return *operator->(); }

 private:
  // This also keeps SIGTTOU from stopping us in the background (Linux's __tty_check_change).
  const ScopedMask blocked_{SIG_BLOCK, allSignals()};
};

// The thread that is in the middle of a write or a setRawMode. It has told us before it began, and
// does not hold the lock.
class ActiveCall {
 public:
  enum Call { kNone, kWrite, kInterruptedWrite, kSwitch };

  static void begin(const Locked& registry, Call call);
  // Returns whether a signal's handler has restored the terminals during a write.
  static bool end();
  // Once signals have cut a write short, libuv may send the rest from its event loop (uv__write).
  // That write is under way until then. Only the main thread has such writes.
  static void countUnfinished(const Locked& registry, int change);
  static bool hasUnfinished(const Locked& registry);
  // Notes for `end` that a handler has interrupted the write. Returns whether a write is under way.
  static bool interruptWrite();
  static bool isAnotherThread();
  // Gives that thread a moment to finish. It cannot begin another call, since we hold the lock.
  static void awaitAnotherThread(const Locked& registry);
  static void send(int signal);
};

// Node makes the standard streams non-blocking (libuv's uv_tty_init). If it is killed they stay so,
// and other programs that share them fail.
void restoreBlocking();

}  // namespace ttysig
