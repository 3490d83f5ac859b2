// Our handler has caught a signal that would stop or end the process. This class keeps the signal
// until the terminals are restored, and it may act. If a `fg` comes in between, a stop must be
// cancelled.
//
// Where a thread can keep a stop signal pending, the signal is raised again at once and stays
// blocked, so the kernel discards it at a SIGCONT (see kThreadHoldsStop). Elsewhere it is raised at
// the end, unless a SIGCONT has been counted since. A `fg` in the microseconds between that check
// and the stop is then lost, and it takes a second one.
#pragma once

#include "registry.h"
#include "signal_info.h"

namespace ttysig {

inline void deliverPending(int signal) { const ScopedMask open(SIG_UNBLOCK, onlySignal(signal)); }

// Discards a pending signal in every thread (Linux's do_sigaction). Returns its unchanged action.
inline Action discard(int signal) {
  const Action ignore = plainAction(SIG_IGN);
  Action action;
  sigaction(signal, &ignore, &action);
  sigaction(signal, &action, nullptr);
  return action;
}

// Returns whether the signal was pending.
inline bool discardPending(int signal) {
  if (!isPending(signal)) return false;
  discard(signal);
  return true;
}

class CaughtSignal {
 public:
  // The SIGCONTs whose handlers have begun.
  static inline std::atomic<unsigned> continues;
  // Our own stops that have ended.
  static inline std::atomic<unsigned> stopsEnded;

  // This must not wait for the registry's lock, which another thread may hold through a whole stop.
  explicit CaughtSignal(int signal) : signal_(signal), held_(kThreadHoldsStop || !stops(signal)) {
    if (held_) raise(signal);
  }

  bool isHeld() const { return held_; }
  unsigned continuesBefore() const { return continuesBefore_; }

  bool isCancelled() const {
    if (held_) return !isPending(signal_);
    return stopsEnded != stopsBefore_ ||
           static_cast<int>(continues - continuesBefore_) > continueOwed_;
  }

  // Whether another thread has made the stop meanwhile.
  bool isAlreadyDone() const {
    return stops(signal_) && stopsEnded != stopsBefore_ && isCancelled();
  }

  // Takes the signal back. Returns false if a SIGCONT had cancelled it already.
  bool withdraw() const { return held_ ? discardPending(signal_) : !isCancelled(); }

 private:
  const int signal_;
  const bool held_;
  const unsigned stopsBefore_ = stopsEnded;
  // The SIGCONT that ended our last stop is yet to be counted. In this order, a handler that runs
  // between the two reads cannot pass for a later SIGCONT.
  const int continueOwed_ = Registry::continueHandled;
  const unsigned continuesBefore_ = continues;
};

}  // namespace ttysig
