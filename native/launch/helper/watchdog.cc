#include "watchdog.h"

#include "../../base/clock.h"
#include "../../base/processes/table.h"
#include "../../base/signals.h"

namespace ttysig {
namespace {

constexpr int kLink = 0;
// How long a child may take to end after its launcher has exited, in ms.
constexpr int kExitGrace = 2000;
constexpr int kPollInterval = 20;

// The handler runs only where signals are let in on purpose, so these need no protection.
struct {
  pid_t launcher;
  pid_t child;
  Grouping grouping;
  GroupSignals groupSignals;
  // Set while the launcher signals the group, since macOS and OpenBSD may not name a sender.
  bool muted;
} state;

// False once the launcher is gone, when its pid may be another's.
bool hasLauncher() { return getppid() == state.launcher; }

// Not SIGTSTP: the launcher stops only if the child does.
bool isForWholeJob(int signal) {
  return signal == SIGINT || signal == SIGQUIT || signal == SIGHUP || signal == SIGWINCH;
}

// Returns whether the launcher gets the signal too.
bool shareWithLauncher(int signal, pid_t sender) {
  // The launcher continues us alone if we have been stopped.
  if (state.grouping == Grouping::kShared) return signal != SIGCONT || sender != state.launcher;
  return state.grouping == Grouping::kForeground && isForWholeJob(signal) && !state.muted &&
         state.launcher > 1 && hasLauncher() && kill(-state.launcher, signal) == 0;
}

void onSignal(int signal, siginfo_t* info, void*) {
  const int saved = errno;
  uint8_t& count = state.groupSignals.counts[signal];
  if (shareWithLauncher(signal, info->si_pid) && count < UINT8_MAX) count++;
  if (stops(signal)) state.groupSignals.stopping = true;
  if (signal == SIGCONT) state.groupSignals.stopping = false;
  errno = saved;
}

void takePendingSignals() {
  awaitGroupSignals();
  sigset_t pending;
  sigpending(&pending);
  for (int signal = 1; signal < GroupSignals::kSignals && signal < kSignalLimit; signal++) {
    if (sigismember(&pending, signal) == 1) {
      const ScopedMask open(SIG_UNBLOCK, onlySignal(signal));
    }
  }
}

void report() {
  send(kLink, &state.groupSignals, sizeof state.groupSignals, MSG_NOSIGNAL);
  state.groupSignals = {{}, state.groupSignals.stopping};
}

bool isReadable(int fd) {
  pollfd input = {fd, POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

// Serves the launcher until it is gone. Returns whether it has exited, rather than been killed.
bool serve(const Fd& childExit) {
  for (WatchdogMessage last = WatchdogMessage::kRunning;;) {
    const bool stopped = last == WatchdogMessage::kStopping;
    const bool waking = stopped && isReadable(childExit.get());
    // Again and again, since the launcher may not have stopped yet.
    if (waking && hasLauncher()) kill(state.launcher, SIGCONT);
    awaitInput(noSignals(), waking ? kPollInterval : -1, kLink,
               stopped && !waking ? childExit.get() : -1);
    if (!isReadable(kLink)) continue;
    WatchdogMessage message;
    if (!readAll(kLink, &message, sizeof message)) return last == WatchdogMessage::kExiting;
    takePendingSignals();
    if (message == WatchdogMessage::kStopping) state.groupSignals.stopping = false;
    if (message == WatchdogMessage::kReport || message == WatchdogMessage::kMute) {
      state.muted = message == WatchdogMessage::kMute;
      report();
    } else {
      last = message;
    }
  }
}

// In a group of its own, the child's descendants count too.
bool childRemains(const Fd& childExit) {
  const bool shared = state.grouping == Grouping::kShared;
  if (shared && childExit) return !isReadable(childExit.get());
  if (shared) return getsid(state.child) == getsid(0);
  bool any = false;
  const int error = forEachInSession(getsid(0), {getpid()}, [&](const Process& process) {
    any |= process.pgid == state.child && process.state != ProcessState::kDead;
  });
  return any || error < 0;
}

}  // namespace

void runWatchdog(pid_t launcher, pid_t child, Grouping grouping) {
  state = {launcher, child, grouping, {}, false};
  // So that a reader of the launcher's output does not wait for us.
  close(STDOUT_FILENO);
  close(STDERR_FILENO);
  const Fd childExit = watchExit(child);
  for (int signal = 1; signal < kSignalLimit; signal++) {
    if (signal < GroupSignals::kSignals) {
      handleSignal(signal, onSignal);
    } else {
      ::signal(signal, SIG_IGN);
    }
  }

  const Deadline deadline(serve(childExit) ? kExitGrace : 0);
  while (deadline.left() > 0 && childRemains(childExit)) poll(nullptr, 0, kPollInterval);
  if (grouping != Grouping::kShared && getpgrp() == child) kill(0, SIGKILL);
  if (grouping == Grouping::kShared && childRemains(childExit)) kill(child, SIGKILL);
  _exit(0);
}

}  // namespace ttysig
