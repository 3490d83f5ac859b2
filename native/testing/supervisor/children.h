// Waits for what becomes of the supervisor's, the recorder parent's and the reaper's children.
#pragma once

#include <sys/wait.h>

#include "../../base/signals.h"

namespace ttysig {

// Returns a child that has stopped, continued or ended, or as waitpid does if there is none.
// NetBSD's waitpid(-1) can pass over such a child, so those that matter are asked for by pid.
inline pid_t takeChange(int& status, std::initializer_list<pid_t> known) {
  constexpr int kFlags = WNOHANG | WUNTRACED | WCONTINUED;
  for (const pid_t child : known) {
    if (child > 1 && waitpid(child, &status, kFlags) == child) return child;
  }
  return waitpid(-1, &status, kFlags);
}

// For a process that blocks every signal, before its first takeChange.
inline void listenToChildren() {
  handleSignal(SIGCHLD, [](int, siginfo_t*, void*) {});
}

// Returns false if `link` is readable, and true if a child may have changed. `link` may be -1.
inline bool awaitChange(bool anyStopped, int link = -1) {
  sigset_t others = allSignals();
  sigdelset(&others, SIGCHLD);
  return !awaitInput(others, anyStopped ? kContinuePoll : -1, link);
}

}  // namespace ttysig
