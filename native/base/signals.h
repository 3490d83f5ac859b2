#pragma once

#include <pthread.h>
#include <signal.h>
#include <sys/select.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <iterator>

#include "platform.h"

namespace ttysig {

// One past the last signal. FreeBSD's NSIG leaves out the real-time ones: its <sys/signal.h>.
#ifdef __FreeBSD__
constexpr int kSignalLimit = SIGRTMAX + 1;
#else
constexpr int kSignalLimit = NSIG;
#endif

// Those that can be caught, so not SIGSTOP.
constexpr int kStopSignalCount = 3;
constexpr int kStopSignals[kStopSignalCount] = {SIGTSTP, SIGTTIN, SIGTTOU};

inline bool stops(int signal) { return std::count(kStopSignals, std::end(kStopSignals), signal); }

inline sigset_t allSignals() {
  sigset_t set;
  sigfillset(&set);
  return set;
}

inline sigset_t noSignals() {
  sigset_t set;
  sigemptyset(&set);
  return set;
}

inline sigset_t onlySignal(int signal) {
  sigset_t set = noSignals();
  sigaddset(&set, signal);
  return set;
}

// For this thread, or for the process.
inline bool isPending(int signal) {
  sigset_t pending;
  return sigpending(&pending) == 0 && sigismember(&pending, signal) == 1;
}

// Changes this thread's signal mask for a scope. `how` is SIG_BLOCK or SIG_UNBLOCK.
class ScopedMask {
 public:
  ScopedMask(int how, const sigset_t& signals) { pthread_sigmask(how, &signals, &previous_); }
  ScopedMask(const ScopedMask&) = delete;
  ScopedMask& operator=(const ScopedMask&) = delete;
  ~ScopedMask() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

 private:
  sigset_t previous_;
};

// Installs a handler that no other signal interrupts. signal(7) lists the calls that it restarts.
inline int handleSignal(int signal, void (*handler)(int, siginfo_t*, void*)) {
  struct sigaction action = {};
  action.sa_sigaction = handler;
  action.sa_mask = allSignals();
  action.sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK;
  return sigaction(signal, &action, nullptr);
}

// Waits with only the signals in `mask` blocked, for `timeout` ms, or without a limit for -1.
// Returns whether one of two descriptors is readable. Either may be -1.
inline bool awaitInput(const sigset_t& mask, int timeout, int one, int other = -1) {
  fd_set readable;
  FD_ZERO(&readable);
  for (const int fd : {one, other})
    if (fd >= 0) FD_SET(fd, &readable);
  const timespec limit = {timeout / 1000, timeout % 1000 * 1000000L};
  return pselect(std::max(one, other) + 1, &readable, nullptr, nullptr,
                 timeout < 0 ? nullptr : &limit, &mask) > 0;
}

// Returns once a signal that is being sent to a group has reached all its members. Linux goes
// through them one by one under tasklist_lock (kill_pgrp), which setpgid takes too, even for a pid
// that does not exist (kernel/sys.c). On macOS 11 and 12 a launcher can ask its watchdog too early,
// and double a ^C.
inline void awaitGroupSignals() {
  if (kLinux) setpgid(INT_MAX, INT_MAX);
}

}  // namespace ttysig
