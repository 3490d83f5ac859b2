// The signals of macOS, and the raise of NetBSD.
#include <pthread.h>
#include <signal.h>
#include <sys/single_threaded.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <initializer_list>

#include "wrap.h"

namespace {

using Handler = void (*)(int, siginfo_t*, void*);

// A stop that a thread has raised while it blocks it. A SIGCONT to another thread leaves it there,
// and only SIG_IGN discards it.
__thread __attribute__((tls_model("initial-exec"))) struct {
  int signal;
  unsigned ignoredBefore;
} held;
std::atomic<unsigned> timesIgnored[NSIG];

bool holdsStop() { return held.signal && held.ignoredBefore == timesIgnored[held.signal]; }

// A continue sends no SIGCHLD. Linux may have merged a later one into it.
bool isOnlyContinue(const siginfo_t& info) {
  siginfo_t other = {};
  waitid(P_ALL, 0, &other, WEXITED | WSTOPPED | WNOHANG | WNOWAIT);
  return info.si_code == CLD_CONTINUED && !other.si_pid;
}

// The process that was in the kernel as the signal was raised: for a key, the one that typed it.
// A signal that was blocked names no one, and our single-threaded helpers block them often.
pid_t senderOf(int signal, const siginfo_t& info) {
  if (__libc_single_threaded) return 0;
  if (info.si_code != SI_KERNEL) return info.si_pid;
  if (signal == SIGTTIN || signal == SIGTTOU) return getpid();
  return getsid(0) == getpgrp() ? getppid() : getsid(0);
}

// The handlers that were asked for. Each has a stand-in of its own, so that the kernel still picks
// a signal's handler as it hands the signal to a thread.
constexpr int kSlots = 6;
std::atomic<Handler> handlers[kSlots];

template <int slot>
void standIn(int signal, siginfo_t* info, void* context) {
  const Handler handler = handlers[slot];
  if (signal == SIGSEGV || signal == SIGBUS) return handler(signal, info, context);
  const int saved = errno;
  const bool dropped = signal == SIGCHLD && isOnlyContinue(*info);
  siginfo_t told = {};
  told.si_signo = signal;
  told.si_pid = senderOf(signal, *info);
  // abort() blocks nearly all other signals before it raises its own.
  ucontext_t interrupted = {};
  if (signal == SIGABRT && info->si_code == SI_TKILL) {
    sigfillset(&interrupted.uc_sigmask);
    for (const int open : {SIGABRT, SIGSEGV, SIGBUS}) sigdelset(&interrupted.uc_sigmask, open);
  }
  errno = saved;
  if (!dropped) handler(signal, &told, &interrupted);
}

constexpr Handler kStandIns[kSlots] = {standIn<0>, standIn<1>, standIn<2>,
                                       standIn<3>, standIn<4>, standIn<5>};

// Only for our own, since those of Node and V8 need the real context.
bool isOurs(const struct sigaction& action) {
  constexpr int kFlags = SA_SIGINFO | SA_RESTART | SA_ONSTACK;
  return (action.sa_flags & kFlags) == kFlags && sigismember(&action.sa_mask, SIGCHLD);
}

Handler standInFor(Handler handler) {
  for (int slot = 0; slot < kSlots; slot++) {
    Handler there = nullptr;
    if (handlers[slot].compare_exchange_strong(there, handler) || there == handler) {
      return kStandIns[slot];
    }
  }
  abort();
}

}  // namespace

// It does not report SA_RESETHAND.
WRAP(int, sigaction, int signal, const struct sigaction* action, struct sigaction* old) {
  struct sigaction installed;
  if (action && action->sa_handler == SIG_IGN && signal > 0 && signal < NSIG)
    timesIgnored[signal]++;
  if (action && isOurs(*action)) {
    installed = *action;
    installed.sa_sigaction = standInFor(action->sa_sigaction);
    action = &installed;
  }
  const int result = __real_sigaction(signal, action, old);
  if (result == -1 || !old) return result;
  old->sa_flags &= ~SA_RESETHAND;
  for (int slot = 0; slot < kSlots; slot++) {
    if (old->sa_sigaction == kStandIns[slot]) old->sa_sigaction = handlers[slot];
  }
  return result;
}

WRAP(int, raise, int signal) {
  sigset_t blocked;
  sigprocmask(SIG_BLOCK, nullptr, &blocked);
  const bool stops = signal == SIGTSTP || signal == SIGTTIN || signal == SIGTTOU;
  if (!stops || __libc_single_threaded || !sigismember(&blocked, signal))
    return __real_raise(signal);
  if (netbsd) return kill(getpid(), signal);
  held = {signal, timesIgnored[signal]};
  return 0;
}

WRAP(int, sigpending, sigset_t* set) {
  const int result = __real_sigpending(set);
  if (holdsStop()) sigaddset(set, held.signal);
  return result;
}

WRAP(int, pthread_sigmask, int how, const sigset_t* set, sigset_t* old) {
  if (how == SIG_UNBLOCK && holdsStop() && sigismember(set, held.signal)) {
    __real_raise(held.signal);
    held.signal = 0;
  }
  return __real_pthread_sigmask(how, set, old);
}
