// What a launcher does to itself: it stops and dies as its child does.
#include <sys/resource.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "../base/bind.h"
#include "../guard/signal_handlers.h"
#include "../guard/signal_info.h"
#include "child_stop.h"

namespace ttysig {
namespace {

// POSIX's waitid fails with ECHILD if there is none.
bool hasChildInGroup() {
  siginfo_t info = {};
  return waitid(P_PGID, getpgrp(), &info, WEXITED | WNOHANG | WNOWAIT) == 0 || errno != ECHILD;
}

// Stops this process, or its whole group, by the signal that has stopped the child. Returns whether
// it did, once it is continued.
bool followStop(int child, int signal, bool wholeGroup) {
  const pid_t target = wholeGroup ? 0 : getpid();
  if (!stops(signal)) return stopOf(child, true) && kill(target, SIGSTOP) == 0;
  const Action byDefault = plainAction(SIG_DFL);
  Action listener;
  sigaction(signal, &byDefault, &listener);
  bool stopping;
  {
    const ScopedMask blocked(SIG_BLOCK, onlySignal(signal));
    // In a shared group, `fg` can come at any moment. It either shows in the child, or comes late
    // enough to discard this signal.
    if (kThreadHoldsStop) raise(signal);
    awaitGroupSignals();
    stopping = stopOf(child, true);
    if (!stopping) ::signal(signal, SIG_IGN);
    if (stopping && kThreadHoldsStop && wholeGroup) kill(0, signal);
  }
  // Elsewhere a SIGCONT need not discard a stop that one thread holds.
  if (stopping && !kThreadHoldsStop) kill(target, signal);
  sigaction(signal, &listener, nullptr);
  return stopping;
}

// As a shell's `fg`. A ^Z between the two steps would be discarded, so nothing else comes there.
int handOver(int fd, int group, bool andContinue) {
  if (group <= 1) return -EINVAL;
  if (tcsetpgrp(fd, group) == -1) return -errno;
  return andContinue ? orErrno(kill(-group, SIGCONT)) : 0;
}

// ^Z can stop a child between fork and exec, while libuv's uv__spawn_and_init_child waits for it.
// Unless we stop too, no one could continue it. The SIGCONT that ends the stop is not passed on.
void stopByDefault(bool on) {
  static Action onStop, onContinue;
  const Action byDefault = plainAction(SIG_DFL);
  if (on) {
    sigaction(SIGCONT, &byDefault, &onContinue);
    sigaction(SIGTSTP, &byDefault, &onStop);
  } else {
    sigaction(SIGTSTP, &onStop, nullptr);
    sigaction(SIGCONT, &onContinue, nullptr);
  }
}

// Node starts with handlers for these. A removed listener leaves none: uv__signal_stop in libuv.
constexpr int kNodeSignals[] = {SIGINT, SIGTERM, SIGUSR1};
Action nodeHandlers[kSignalLimit];

void saveNodeHandlers() {
  for (const int signal : kNodeSignals) {
    Action action = actionOf(signal);
    if (isNodeExitHandler(signal, action)) action.sa_flags |= SA_RESETHAND;
    // Not a guard's, nor libuv's, which has this flag: uv__signal_register_handler.
    if (!(action.sa_flags & SA_RESTART)) nodeHandlers[signal] = action;
  }
}

void restoreNodeHandlers() {
  for (const int signal : kNodeSignals) {
    if (isDefault(actionOf(signal))) sigaction(signal, &nodeHandlers[signal], nullptr);
  }
}

// libuv drops a signal that it has caught if the last listener goes before its turn
// (uv__signal_event). So these are noted on their way to it. The keys' signals are left out, since
// guards must find libuv's own handler there.
constexpr int kNotedSignals[] = {SIGHUP, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM};
std::atomic<bool> caught[kSignalLimit];
void (*listenerHandlers[kSignalLimit])(int);

void noteCaught(int signal) {
  caught[signal] = true;
  listenerHandlers[signal](signal);
}

void noteSignals() {
  for (const int signal : kNotedSignals) {
    Action action = actionOf(signal);
    caught[signal] = false;
    if (!isListener(action)) continue;
    listenerHandlers[signal] = std::exchange(action.sa_handler, noteCaught);
    sigaction(signal, &action, nullptr);
  }
}

// Whether the signal has come since the last call. One that is pending is delivered first. On
// NetBSD, one that comes just as the last child ends can still be lost.
bool takeCaught(int signal) {
  if (signal <= 0 || signal >= kSignalLimit) return false;
  ScopedMask(SIG_BLOCK, allSignals());
  return caught[signal].exchange(false);
}

// `fd` must be a descriptor of our own, since it is made non-blocking.
void resetScreen(int fd, bool keyboard) {
  setNonBlocking(fd);
  ScreenState(fd).resetAfterChild(keyboard);
}

int forbidCore() {
#ifdef __linux__
  // The limit does not hold for a core that is piped to a program: core(5).
  prctl(PR_SET_DUMPABLE, 0, 0, 0, 0);
#endif
  const rlimit none = {0, 0};
  return orErrno(setrlimit(RLIMIT_CORE, &none));
}

// Returns only if the signal ends no process, or if this is process 1: kill(2).
void dieBySignal(int signal) {
  if (kills(signal) || signal == SIGKILL) dieBy(Locked(), signal);
}

// For process 1, which inherits every orphan. It leaves `child` for libuv.
void reapOrphans(int child) {
  for (;;) {
    siginfo_t info = {};
    waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT);
    if (info.si_pid <= 0 || info.si_pid == child) return;
    if (waitpid(info.si_pid, nullptr, WNOHANG) <= 0) return;
  }
}

const Exports exports = {CALL(stopOf),
                         CALL(hasChildInGroup),
                         CALL(followStop),
                         CALL(handOver),
                         CALL(stopByDefault),
                         CALL(saveNodeHandlers),
                         CALL(restoreNodeHandlers),
                         CALL(noteSignals),
                         CALL(takeCaught),
                         CALL(resetScreen),
                         CALL(forbidCore),
                         callNamed<dieBySignal>("dieBy"),
                         CALL(reapOrphans)};

}  // namespace
}  // namespace ttysig
