#include "watchdog.h"

#include "../../base/processes/tree.h"
#include "../../base/signals.h"

namespace ttysig {
namespace {

constexpr int kLink = 0;
// How long a child may take to end after its launcher has exited, in ms.
constexpr int kExitGrace = 2000;
// And how long what is left of its tree may then take to die.
constexpr int kDyingTime = 5000;
constexpr int kPollInterval = 20;
// Only a parent is told that a process is continued, so this is how often we look, in ms.
constexpr int kContinueInterval = 100;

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
  // A child that is paused, or that handles the signal, does not tell its launcher of a ^Z.
  if (signal == SIGTSTP && state.grouping == Grouping::kForeground && hasLauncher())
    kill(state.launcher, SIGCHLD);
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

// Continues a stopped launcher whose child has been continued by another.
void followContinue() {
  Process child, launcher;
  if (!readProcess(state.child, child) || child.state == ProcessState::kStopped) return;
  awaitGroupSignals();
  if (!hasLauncher() || !readProcess(state.launcher, launcher) ||
      launcher.state != ProcessState::kStopped)
    return;
  state.groupSignals.counts[SIGCONT] = 1;
  kill(state.launcher, SIGCONT);
}

// The child's group, if we are in it, and so keep its id from being reused.
pid_t childsGroup() { return getpgrp() == state.child ? state.child : 0; }

// Serves the launcher until it is gone. Returns whether it has exited, rather than been killed.
bool serve(const Fd& childExit, Tree& tree) {
  for (WatchdogMessage last = WatchdogMessage::kRunning;;) {
    const bool stopped = last == WatchdogMessage::kStopping;
    const bool waking = stopped && isReadable(childExit.get());
    // Again and again, since the launcher may not have stopped yet.
    if (waking && hasLauncher()) kill(state.launcher, SIGCONT);
    if (stopped && !waking) followContinue();
    awaitInput(noSignals(),
               waking    ? kPollInterval
               : stopped ? kContinueInterval
                         : -1,
               kLink, stopped && !waking ? childExit.get() : -1);
    if (!isReadable(kLink)) continue;
    WatchdogMessage message;
    if (!readAll(kLink, &message, sizeof message)) return last == WatchdogMessage::kExiting;
    takePendingSignals();
    if (message == WatchdogMessage::kStopping || message == WatchdogMessage::kStopSeen)
      state.groupSignals.stopping = false;
    if (message == WatchdogMessage::kStopSeen) continue;
    // Before the launcher signals the child, whose death would hide its descendants.
    if (message == WatchdogMessage::kExiting)
      tree.update(childsGroup(), true, [](const Process&) {});
    if (message >= WatchdogMessage::kExiting) last = message;
    if (message > WatchdogMessage::kExiting) continue;
    state.muted = message == WatchdogMessage::kMute;
    report();
  }
}

// Returns whether any process of the child's tree is left. The signal may be 0. Outside Linux, an
// orphan in the launcher's own group is not found, and outlives a launcher that is killed.
bool signalTree(Tree& tree, const Fd& childExit, int signal) {
  bool any = false;
  tree.update(childsGroup(), true,
              [&](const Process& one) { any |= tree.signal(one.pid, signal); });
  // There may be no process table.
  const bool runs = childExit ? !isReadable(childExit.get()) : getsid(state.child) == getsid(0);
  return any || (runs && kill(state.child, signal) == 0);
}

}  // namespace

void runWatchdog(pid_t launcher, pid_t child, Grouping grouping) {
  state = {launcher, child, grouping, {}, false};
  // So that a reader of the launcher's output does not wait for us.
  close(STDOUT_FILENO);
  close(STDERR_FILENO);
  // Without it, as before Linux 5.3, a stopped launcher is not woken by its child's death.
  const Fd childExit = child ? watchExit(child) : Fd();
  for (int signal = 1; signal < kSignalLimit; signal++) {
    if (signal < GroupSignals::kSignals) {
      handleSignal(signal, onSignal);
    } else {
      ::signal(signal, SIG_IGN);
    }
  }

  Tree tree(child);
  const Deadline grace(serve(childExit, tree) ? kExitGrace : 0);
  if (child == 0) _exit(0);
  while (grace.left() > 0 && signalTree(tree, childExit, 0)) poll(nullptr, 0, kPollInterval);
  pollUntil(kDyingTime, [&] { return !signalTree(tree, childExit, SIGKILL); });
  if (childsGroup()) kill(0, SIGKILL);
  _exit(0);
}

}  // namespace ttysig
