#include "handlers.h"

#include <algorithm>
#include <initializer_list>

namespace ttysig {
namespace {

using Action = struct sigaction;

// What each of our handlers replaced.
Action replaced[kSignalLimit];

bool among(int signal, std::initializer_list<int> signals) {
  return std::find(signals.begin(), signals.end(), signal) != signals.end();
}

bool stops(int signal) { return among(signal, {SIGTSTP, SIGTTIN, SIGTTOU}); }

bool killsOnThisSystem([[maybe_unused]] int signal) {
#if defined(__linux__)
  return among(signal, {SIGIO, SIGPWR, SIGSTKFLT}) || (signal >= SIGRTMIN && signal <= SIGRTMAX);
#elif defined(SIGRTMIN)
  return signal == SIGEMT || (signal >= SIGRTMIN && signal <= SIGRTMAX);
#else
  return signal == SIGEMT;
#endif
}

bool kills(int signal) {
  return killsOnThisSystem(signal) ||
         among(signal,
               {SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGUSR1, SIGSEGV,
                SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGSYS});
}

Action actionOf(int signal) {
  Action action = {};
  sigaction(signal, nullptr, &action);
  return action;
}

bool isDefault(const Action& action) { return action.sa_handler == SIG_DFL; }

// Node starts with a handler for these two that resets the terminal and raises the signal again.
bool isNodeExitHandler(int signal, const Action& action) {
#ifdef __APPLE__
  // macOS does not report SA_RESETHAND. libuv's handler, which serves listeners, has SA_RESTART.
  const bool oneShot = !(action.sa_flags & SA_RESTART);
#else
  const bool oneShot = action.sa_flags & SA_RESETHAND;
#endif
  return among(signal, {SIGINT, SIGTERM}) && oneShot && !isDefault(action);
}

// abort() ends the process even if a listener handles its signal.
bool isFromAbort(int signal, const siginfo_t& info) {
#ifdef SI_TKILL
  return signal == SIGABRT && info.si_code == SI_TKILL && info.si_pid == getpid();
#else
  return signal == SIGABRT && info.si_pid == getpid();
#endif
}

void forward(const Action& action, int signal, siginfo_t* info, void* context) {
  if (isDefault(action)) return;
  if (action.sa_flags & SA_SIGINFO) {
    action.sa_sigaction(signal, info, context);
  } else {
    action.sa_handler(signal);
  }
}

// With the terminals lent, lets `action` have the signal, which is pending or which `send` sends.
template <typename Send>
void yieldTo(const Locked& registry, int signal, const Action& action, Send send) {
  registry->lend();
  registry->continueHandled = stops(signal);
  Action ours;
  sigaction(signal, &action, &ours);
  send();
  // We were stopped, or nothing happened: orphans do not stop, and process 1 does not die.
  sigaction(signal, &ours, nullptr);
  registry->followForeground();
}

void deliverPending(int signal) { const ScopedMask open(SIG_UNBLOCK, onlySignal(signal)); }

bool isOurs(const Action& action);

// Deno's handler calls the one that it replaced. The signal has a listener then, and is not ours to
// act on.
bool isPassedOn(int signal) {
  const Action current = actionOf(signal);
  return !among(signal, {SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGSEGV, SIGSYS}) &&
         !isOurs(current) && !isDefault(current) && !isNodeExitHandler(signal, current);
}

void onSignal(int signal, siginfo_t* info, void* context) {
  if (signal != SIGCONT && isPassedOn(signal)) return;
  const int saved = errno;
  const Action action = replaced[signal];
  if (signal == SIGCONT) {
    {
      const Locked registry;
      // This may run late and in any thread, when the program has gone on to change its modes.
      if (!std::exchange(registry->continueHandled, false)) registry->reassert();
      registry->followForeground();
    }
    forward(action, signal, info, context);
  } else if (isDefault(action) || isNodeExitHandler(signal, action)) {
    // First, so that a SIGCONT which comes while we restore discards it, and calls off the stop.
    raise(signal);
    const Locked registry;
    if (!stops(signal)) restoreBlocking();
    if (!isDefault(action)) registry->end();
    yieldTo(registry, signal, action, [&] { deliverPending(signal); });
  } else {
    // V8 resumes WebAssembly from here. On a real fault, Node sets the default action and raises.
    forward(action, signal, info, context);
    if (isDefault(actionOf(signal)) || isFromAbort(signal, *info)) {
      restoreBlocking();
      Locked()->end();
    }
  }
  errno = saved;
}

bool isOurs(const Action& action) { return action.sa_sigaction == onSignal; }

}  // namespace

void arm(const Locked&, int signal) {
  if (signal >= kSignalLimit || (!kills(signal) && !stops(signal) && signal != SIGCONT)) return;
  const Action action = actionOf(signal);
  if (isOurs(action) || action.sa_handler == SIG_IGN) return;
  const bool chains = among(signal, {SIGCONT, SIGSEGV, SIGBUS, SIGABRT});
  if (!chains && !isDefault(action) && !isNodeExitHandler(signal, action)) return;
  replaced[signal] = action;
  // Put back without this flag, which macOS does not report, Node's handler would call itself for
  // ever.
  if (isNodeExitHandler(signal, action)) replaced[signal].sa_flags |= SA_RESETHAND;
  handleSignal(signal, onSignal);
}

void armAll(const Locked& registry) {
  for (int signal = 1; signal < kSignalLimit; signal++) arm(registry, signal);
}

void armDefaults(const Locked& registry) {
  for (int signal = 1; signal < kSignalLimit; signal++) {
    if (isDefault(actionOf(signal))) arm(registry, signal);
  }
}

void disarm(const Locked& registry) {
  for (int signal = 1; signal < kSignalLimit; signal++) {
    const bool needed = registry->preserveOnExit && isNodeExitHandler(signal, replaced[signal]);
    if (!needed && isOurs(actionOf(signal))) sigaction(signal, &replaced[signal], nullptr);
  }
  registry->continueHandled = false;
}

void stopGroup(const Locked& registry) {
  Action defaultAction = {};
  defaultAction.sa_handler = SIG_DFL;
  yieldTo(registry, SIGTSTP, defaultAction, [] {
#ifdef __linux__
    // Another thread may take the group's signal, and this one must not run on meanwhile. The
    // SIGCONT discards whichever of the two is left.
    raise(SIGTSTP);
    kill(0, SIGTSTP);
    deliverPending(SIGTSTP);
#else
    // macOS stops the process inside kill(); FreeBSD and OpenBSD give the signal to the sending thread.
    const ScopedMask open(SIG_UNBLOCK, onlySignal(SIGTSTP));
    kill(0, SIGTSTP);
#endif
  });
  // Without a guard, no handler of ours will see the SIGCONT.
  if (registry->terminals.empty()) registry->continueHandled = false;
}

}  // namespace ttysig
