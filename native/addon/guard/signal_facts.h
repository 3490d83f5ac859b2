// What signals do on this system, who sent one, and whose handler it has.
#pragma once

#include <signal.h>
#include <unistd.h>

#include <algorithm>
#include <initializer_list>

#include "../../common/platform.h"

namespace ttysig {

using Action = struct sigaction;

inline bool among(int signal, std::initializer_list<int> signals) {
  return std::find(signals.begin(), signals.end(), signal) != signals.end();
}

inline bool stops(int signal) { return among(signal, {SIGTSTP, SIGTTIN, SIGTTOU}); }

inline bool killsOnThisSystem([[maybe_unused]] int signal) {
#if defined(__linux__)
  return among(signal, {SIGIO, SIGPWR, SIGSTKFLT}) || (signal >= SIGRTMIN && signal <= SIGRTMAX);
#elif defined(SIGRTMIN)
  return signal == SIGEMT || (signal >= SIGRTMIN && signal <= SIGRTMAX);
#else
  return signal == SIGEMT;
#endif
}

inline bool kills(int signal) {
  return killsOnThisSystem(signal) ||
         among(signal,
               {SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGUSR1, SIGSEGV,
                SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGSYS});
}

inline Action actionOf(int signal) {
  Action action = {};
  sigaction(signal, nullptr, &action);
  return action;
}

inline bool isDefault(const Action& action) { return action.sa_handler == SIG_DFL; }

// Node starts with a handler for these two that resets the terminal and raises the signal again.
inline bool isNodeExitHandler(int signal, const Action& action) {
  // macOS does not report SA_RESETHAND. libuv's handler, which serves listeners, has SA_RESTART.
  const bool oneShot = kDarwin ? !(action.sa_flags & SA_RESTART) : action.sa_flags & SA_RESETHAND;
  return among(signal, {SIGINT, SIGTERM}) && oneShot && !isDefault(action);
}

// libuv's handler, which serves listeners, takes no siginfo. One that does may call us back.
inline bool isListener(const Action& action) { return !(action.sa_flags & SA_SIGINFO); }

// libuv's also blocks every signal, unlike a plain one from signal(3).
inline bool isFromLibuv(const Action& action) {
  return isListener(action) && action.sa_handler != SIG_IGN &&
         sigismember(&action.sa_mask, SIGCHLD);
}

// abort() ends the process even if a listener handles its signal.
inline bool isFromAbort(int signal, const siginfo_t& info) {
#if TTYSIG_LINUX
  return signal == SIGABRT && info.si_code == SI_TKILL && info.si_pid == getpid();
#else
  return signal == SIGABRT && info.si_pid == getpid();
#endif
}

// The signals of a faulty instruction or system call, and of abort().
inline bool reportsFault(int signal) {
  return among(signal, {SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGSEGV, SIGSYS});
}

// Whether no process sent it. macOS and OpenBSD may not say so when it is true.
inline bool isFromKernel(const siginfo_t& info) {
  return kLinux ? info.si_code > 0 : info.si_pid == 0;
}

// Whether the kernel would drop the signal in place of its default action.
inline bool comesToNothing(int signal, const siginfo_t& info) {
  // No shell can continue the group of a session's leader. One outside our namespace reads as 0.
  if (stops(signal) && getpgrp() > 0 && getpgrp() == getsid(0)) return true;
  return getpid() == 1 && !isFromAbort(signal, info) &&
         !(reportsFault(signal) && isFromKernel(info));
}

inline Action plainAction(void (*disposition)(int)) {
  Action action = {};
  action.sa_handler = disposition;
  return action;
}

inline void forward(const Action& action, int signal, siginfo_t* info, void* context) {
  if (isDefault(action)) return;
  if (action.sa_flags & SA_SIGINFO) {
    action.sa_sigaction(signal, info, context);
  } else {
    action.sa_handler(signal);
  }
}

}  // namespace ttysig
