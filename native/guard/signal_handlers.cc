#include "signal_handlers.h"

#include "caught_signal.h"

namespace ttysig {
namespace {

// How long SIGTTIN and SIGTTOU wait for a `fg` that is being typed, in ms.
constexpr int kForegroundGrace = 50;

// The action that each signal had before we installed our handler.
Action replaced[kSignalLimit];

// How many SIGCONTs came before our last stop. Use it only under the registry's lock.
unsigned continuesBeforeStop;

bool isKeySignal(int signal) { return among(signal, {SIGINT, SIGQUIT, SIGTSTP}); }

bool isOurs(const Action& action);

bool standsInForDefault(int signal) {
  return isOurs(actionOf(signal)) && isDefault(replaced[signal]);
}

// Any thread may get the SIGCONT that ends a stop, and a handler there makes its poll() fail with
// EINTR (signal(7)), which some native libraries do not survive. So unless the program listens for
// that signal, it has no handler during a stop of our own. On macOS the SIGCONT of `kill %1` must
// go to the thread that has got the SIGTERM, or that thread sleeps on: xnu's psignal_internal. So
// there, and anywhere after a SIGSTOP from outside, such a poll() can still fail. Our other
// handlers can interrupt it too, as at a ^Z just after `fg`.
template <typename Stop>
void stopUnobserved(const Locked&, Stop stop) {
  if (kDarwin || !standsInForDefault(SIGCONT)) return stop();
  Action ours;
  sigaction(SIGCONT, &replaced[SIGCONT], &ours);
  {
    // A blocked signal would be kept for later, rather than dropped.
    const ScopedMask open(SIG_UNBLOCK, onlySignal(SIGCONT));
    stop();
  }
  continuesBeforeStop = CaughtSignal::continues;
  Registry::continueHandled = false;
  sigaction(SIGCONT, &ours, nullptr);
}

// Stops the process once, however many stop signals come before it is continued. Where a thread can
// keep a stop signal pending, the SIGCONT discards the others, and nothing has to be done here.
template <typename Stop>
void stopOnce(const Locked&, Stop stop) {
  Action ours[kStopSignalCount] = {};
  const Action byDefault = plainAction(SIG_DFL);
  for (int at = 0; !kThreadHoldsStop && at < kStopSignalCount; at++) {
    const int signal = kStopSignals[at];
    if (!standsInForDefault(signal) && !isDefault(actionOf(signal))) continue;
    ours[at] = discard(signal);
    sigaction(signal, &byDefault, nullptr);
  }
  stop();
  CaughtSignal::stopsEnded++;
  for (int at = 0; at < kStopSignalCount; at++) {
    if (isOurs(ours[at])) sigaction(kStopSignals[at], &ours[at], nullptr);
  }
}

// Restores the terminals, installs `action` for the signal, and calls `send` to deliver it.
// Reacquires them if the process lives on. `before` is the number of SIGCONTs that had come before
// the signal.
template <typename Send>
void restoreAndDeliver(const Locked& registry, int signal, const Action& action, unsigned before,
                       Send send) {
  registry->restore(stops(signal) ? ReleaseReason::kStop : ReleaseReason::kDeath);
  // Without a guard, no handler of ours will see the SIGCONT.
  Registry::continueHandled = stops(signal) && !registry->terminals.empty();
  continuesBeforeStop = before;
  Action ours;
  sigaction(signal, &action, &ours);
  stopUnobserved(registry, send);
  // We have been stopped and continued. Or nothing happened, since an orphaned group does not stop.
  sigaction(signal, &ours, nullptr);
  registry->noteContinue();
  registry->followForeground();
}

// Whether a listener's handler has replaced ours. The signal is then the listener's to act on.
bool isTakenOver(int signal, const Action& current) {
  return !reportsFault(signal) && !isOurs(current) && !isDefault(current) &&
         !isNodeExitHandler(signal, current);
}

void onContinue() {
  const unsigned number = ++CaughtSignal::continues;
  const Locked registry;
  // This may run late and in any thread, when the program has gone on to change its settings, or
  // has even been through another stop.
  if (static_cast<int>(number - continuesBeforeStop) <= 0) return;
  if (!Registry::continueHandled.exchange(false) && !registry->ended) {
    for (GuardedTerminal& terminal : registry->terminals) terminal.followContinue();
  }
  registry->followForeground();
}

// A background job that reads the terminal gets SIGTTIN as `fg` is typed. bash sends no SIGCONT to
// a job that it takes to be running, so one that stops a moment later stays stopped: start_job.
bool foregroundComes(const Locked& registry, const siginfo_t& info) {
  for (const GuardedTerminal& terminal : registry->terminals) {
    // Not every system tells that the terminal sent it.
    if (!terminal.controlling() || !(isFromKernel(info) || terminal.wasInBackground())) continue;
    if (pollUntil(kForegroundGrace, [&] { return terminal.inForeground(); })) return true;
  }
  return false;
}

// Restores the terminals, and then lets `action` stop or end the process.
void onStopOrDeath(int signal, const siginfo_t& info, const Action& action) {
  const CaughtSignal caught(signal);
  const Locked registry;
  if (caught.isAlreadyDone()) return;
  if (reportsFault(signal)) {
    // This thread cannot go on meanwhile: abort() would raise the signal again, with no handler.
    ActiveCall::awaitAnotherThread(registry);
  } else if (ActiveCall::isAnotherThread()) {
    // Another thread is in the middle of a write or setRawMode, which would undo the restore. Hand
    // the signal to that thread.
    if (caught.withdraw()) ActiveCall::send(signal);
    return;
  }
  if (among(signal, {SIGTTIN, SIGTTOU}) && foregroundComes(registry, info)) {
    // Continue the whole group, since its other processes got the same stop signal.
    kill(0, SIGCONT);
    Registry::continueHandled = true;
    return registry->followForeground();
  }
  if (!stops(signal)) restoreBlocking();
  if (!isDefault(action)) registry->end();
  restoreAndDeliver(registry, signal, action, caught.continuesBefore(), [&] {
    if (!stops(signal)) return deliverPending(signal);
    if (caught.isCancelled()) return;
    stopOnce(registry, [&] {
      const ScopedMask open(SIG_UNBLOCK, onlySignal(signal));
      if (!caught.isHeld()) raise(signal);
    });
  });
}

// Has the poll thread end the program if the listeners of a key's signal never get to run.
void expectListeners(int signal) {
  const Locked registry;
  const int key = signal == SIGINT ? KeyFlag::kIntr : KeyFlag::kQuit;
  for (const GuardedTerminal& terminal : registry->terminals) {
    if (!(terminal.termios().keysInForce() & key)) continue;
    Registry::UnhandledKey& unhandledKey = registry->unhandledKey;
    if (!unhandledKey.mayEnd) {
      unhandledKey.mayEnd = unhandledKey.signal || signal == SIGQUIT || registry->intrEndsStuck;
      if (unhandledKey.signal != signal) unhandledKey.polls = 0;
      unhandledKey.signal = signal;
    }
    registry->wakePollThread();
    for (const Guard& guard : terminal.guards()) guard.wakeJavaScript();
  }
}

void dispatch(int signal, siginfo_t* info, void* context, bool onLoan) {
  Action action = replaced[signal];
  if (signal == SIGCONT) {
    onContinue();
    return forward(action, signal, info, context);
  }
  if (const Action current = actionOf(signal); isTakenOver(signal, current)) {
    // Either Deno's handler has called us, and has dealt with the signal. Or libuv installed its
    // handler just after the kernel had picked ours, and must still get the signal.
    if (isListener(current) && !onLoan) forward(current, signal, info, context);
    return;
  }
  if (isKeySignal(signal)) Registry::keySignals++;
  if (onLoan) {
    // During a loan, SIGINT and SIGQUIT are ignored, as in system(3). SIGTSTP stops the whole job,
    // without the program's listeners, since the terminal is not theirs to tidy up.
    if (signal != SIGTSTP) return;
    action = plainAction(SIG_DFL);
  }
  if (isDefault(action) || isNodeExitHandler(signal, action)) {
    if (!isDiscardedByKernel(signal, *info, context)) onStopOrDeath(signal, *info, action);
  } else if (isKeySignal(signal)) {
    if (signal != SIGTSTP && isFromKey(*info) && getpid() != 1) expectListeners(signal);
    forward(action, signal, info, context);
  } else if (!(action.sa_flags & SA_SIGINFO) || !isDiscardedByKernel(signal, *info, context)) {
    // In a thread of a dispatch queue, Node's raise would go to another thread, and kill us before
    // we have restored: macOS's __pthread_kill refuses such threads. They run no WebAssembly.
    const bool isInQueue = kDarwin && pthread_kill(pthread_self(), 0) == ENOTSUP;
    if (isInQueue && (signal == SIGSEGV || signal == SIGBUS)) dieBy(Locked(), signal);
    // Node's TrapWebAssemblyOrContinue resumes WebAssembly, or sets the default action and raises.
    forward(action, signal, info, context);
    if (isDefault(actionOf(signal)) || isFromAbort(signal, *info, context)) dieBy(Locked(), signal);
  }
}

void onSignal(int signal, siginfo_t* info, void* context) {
  const int saved = errno;
  dispatch(signal, info, context, false);
  errno = saved;
}

// During a loan, the keys' signals get this handler, so each signal is marked as the child's at the
// moment when the kernel hands it to a thread. A flag would not do: the loan may be over before
// that thread runs.
void onSignalInLoan(int signal, siginfo_t* info, void* context) {
  const int saved = errno;
  // C code may save this handler during a loan, and put it back afterwards.
  const auto isLeftOver = [&](const Locked&) {
    return !Registry::onLoan && actionOf(signal).sa_sigaction == onSignalInLoan;
  };
  const bool onLoan = Registry::onLoan || !isLeftOver(Locked());
  dispatch(signal, info, context, onLoan);
  errno = saved;
}

void sendStopToGroup() {
  if (kLinux) {
    // Another thread may take the group's signal, and this one must not run on meanwhile. The
    // SIGCONT discards whichever of the two is left.
    raise(SIGTSTP);
    kill(0, SIGTSTP);
    deliverPending(SIGTSTP);
  } else {
    // macOS stops us inside kill(): psignal_internal. The BSDs let the sending thread take the
    // signal: FreeBSD's sigtd, OpenBSD's ptsignal_locked.
    const ScopedMask open(SIG_UNBLOCK, onlySignal(SIGTSTP));
    kill(0, SIGTSTP);
  }
}

bool isOurs(const Action& action) {
  return action.sa_sigaction == onSignal || action.sa_sigaction == onSignalInLoan;
}

void install(const Locked&, int signal) {
  handleSignal(signal, Registry::onLoan && isKeySignal(signal) ? onSignalInLoan : onSignal);
}

}  // namespace

void installHandler(const Locked& registry, int signal) {
  if (signal >= kSignalLimit || (!kills(signal) && !stops(signal) && signal != SIGCONT)) return;
  const Action action = actionOf(signal);
  if (isOurs(action) || action.sa_handler == SIG_IGN) return;
  const bool chains = (among(signal, {SIGCONT, SIGSEGV, SIGBUS, SIGABRT}) && isRuntimes(action)) ||
                      (isKeySignal(signal) && isListener(action) &&
                       registry->anyGuard(GuardFlag::kLoan | GuardFlag::kProtect |
                                          (kTakesLongLines ? 0 : GuardFlag::kSecret)));
  if (!chains && !isDefault(action) && !isNodeExitHandler(signal, action)) return;
  replaced[signal] = action;
  // xnu's sigaction does not report this flag. If we put Node's handler back without it, that
  // handler would call itself for ever.
  if (isNodeExitHandler(signal, action)) replaced[signal].sa_flags |= SA_RESETHAND;
  install(registry, signal);
}

void installHandlers(const Locked& registry) {
  for (int signal = 1; signal < kSignalLimit; signal++) installHandler(registry, signal);
}

void installOverDefaults(const Locked& registry) {
  for (int signal = 1; signal < kSignalLimit; signal++) {
    if (isDefault(actionOf(signal))) installHandler(registry, signal);
  }
}

void removeHandlers(const Locked& registry) {
  for (int signal = 1; signal < kSignalLimit; signal++) {
    const bool needed = registry->preserveOnExit && isNodeExitHandler(signal, replaced[signal]);
    if (!needed && isOurs(actionOf(signal))) sigaction(signal, &replaced[signal], nullptr);
  }
  Registry::continueHandled = false;
  registry->unhandledKey = {};
}

void noteLoans(const Locked& registry) {
  const bool onLoan = registry->anyGuard(GuardFlag::kLoan, GuardFlag::kKeepListeners);
  if (Registry::onLoan.exchange(onLoan) == onLoan) return;
  for (const int signal : {SIGINT, SIGQUIT, SIGTSTP}) {
    // A signal that is still pending when the loan ends was meant for the child.
    if (!onLoan && signal != SIGTSTP) discardPending(signal);
    if (isOurs(actionOf(signal))) install(registry, signal);
  }
}

void expectContinue(const Locked&) {
  continuesBeforeStop = CaughtSignal::continues;
  // Process 1 cannot stop itself: kill(2).
  Registry::continueHandled = getpid() != 1;
}

void dieBy(const Locked& registry, int signal) {
  ActiveCall::awaitAnotherThread(registry);
  restoreBlocking();
  registry->end();
  const Action action = plainAction(SIG_DFL);
  sigaction(signal, &action, nullptr);
  raise(signal);
  deliverPending(signal);
}

void stopGroup(const Locked& registry) {
  restoreAndDeliver(registry, SIGTSTP, plainAction(SIG_DFL), CaughtSignal::continues,
                    [&] { stopOnce(registry, sendStopToGroup); });
}

}  // namespace ttysig
