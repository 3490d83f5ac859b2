// What signals do on this system, and who sent one.
#pragma once

#include <signal.h>
#ifndef __OpenBSD__
#include <sys/ucontext.h>
#endif

#include "../base/origin.h"
#include "../base/signals.h"
#include "handler_owner.h"

namespace ttysig {

inline bool among(int signal, std::initializer_list<int> signals) {
  return std::find(signals.begin(), signals.end(), signal) != signals.end();
}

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

// abort() ends the process even if a listener handles its signal: abort(3).
inline bool isFromAbort(int signal, [[maybe_unused]] const siginfo_t& info,
                        [[maybe_unused]] const void* context) {
  if (signal != SIGABRT) return false;
#if TTYSIG_LINUX
  return info.si_code == SI_TKILL && info.si_pid == getpid();
#else
  // The siginfo may be that of a kill(). But libc's abort.c first blocks nearly all other signals.
  // libuv's uv__spawn_and_init_child_fork does that too, but leaves SIGSYS open.
#ifdef __OpenBSD__
  const sigset_t blocked = static_cast<const ucontext_t*>(context)->sc_mask;
#else
  const sigset_t blocked = static_cast<const ucontext_t*>(context)->uc_sigmask;
#endif
  return sigismember(&blocked, SIGTERM) && sigismember(&blocked, SIGSYS);
#endif
}

// The signals of a faulty instruction or system call, and of abort().
inline bool reportsFault(int signal) {
  return among(signal, {SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGSEGV, SIGSYS});
}

// Whether the system says that no process sent it. macOS and OpenBSD never do.
inline bool isFromKernel(const siginfo_t& info) {
  return originOf(info.si_code, info.si_pid) == Origin::kKernel;
}

// macOS names the process that typed the key, such as the terminal emulator (psignal_internal). One
// in our own group, such as npm, has only passed a signal on. OpenBSD's postsig names no sender.
// So on macOS a `kill` from outside the job passes for a key.
inline bool isFromKey(const siginfo_t& info) {
  return kDarwin ? info.si_pid > 0 && getpgid(info.si_pid) != getpgrp() : isFromKernel(info);
}

// Whether the kernel would drop the signal in place of its default action: Linux's get_signal.
inline bool isDiscardedByKernel(int signal, const siginfo_t& info, const void* context) {
  // No shell can continue the group of a session's leader. One outside our namespace reads as 0.
  if (stops(signal) && getpgrp() > 0 && getpgrp() == getsid(0)) return true;
  return getpid() == 1 && !isFromAbort(signal, info, context) &&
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
