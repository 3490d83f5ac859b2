#include "registry.h"

#include "../node/exit_reset.h"

namespace ttysig {
namespace {

// How long a crash waits for another thread's write or setRawMode, in ms.
constexpr int kCallGrace = 1000;

// Never destroyed: handlers and the poll thread outlive static destructors.
Registry* const registry = new Registry;
std::atomic_flag locked = ATOMIC_FLAG_INIT;

std::atomic<ActiveCall::Call> callUnderWay;
pthread_t callingThread;
int unfinishedWrites;
pthread_t unfinishedWriter;

// The thread whose call or write is under way, or was last.
pthread_t busyThread() {
  return callUnderWay == ActiveCall::kNone && unfinishedWrites > 0 ? unfinishedWriter
                                                                   : callingThread;
}

const bool blockingAtLoad[] = {isBlocking(0), isBlocking(1), isBlocking(2)};

}  // namespace

Locked::Locked() {
  while (locked.test_and_set(std::memory_order_acquire)) poll(nullptr, 0, 1);
}

Locked::~Locked() { locked.clear(std::memory_order_release); }

Registry* Locked::operator->() const { return registry; }

GuardedTerminal* Registry::terminalOf(int id) {
  for (GuardedTerminal& terminal : terminals) {
    for (const Guard& guard : terminal.guards()) {
      if (guard.id == id && !ended) return &terminal;
    }
  }
  return nullptr;
}

Guard* Registry::guard(int id) {
  GuardedTerminal* const terminal = terminalOf(id);
  if (!terminal) return nullptr;
  GuardStack& guards = terminal->guards();
  return &*std::find_if(guards.begin(), guards.end(), [&](Guard& one) { return one.id == id; });
}

bool Registry::anyGuard(int flags, int without) const {
  return std::any_of(terminals.begin(), terminals.end(), [&](const GuardedTerminal& terminal) {
    return terminal.guards().any(flags, without);
  });
}

void Registry::restore(ReleaseReason reason) {
  if (ended) return;
  for (GuardedTerminal& terminal : terminals)
    terminal.restore(reason, ActiveCall::interruptWrite());
}

void Registry::wakePollThread() const { writeAll(pollWakeup, "", 1); }

void Registry::followForeground() {
  if (ended) return;
  bool waiting = false;
  for (GuardedTerminal& terminal : terminals) {
    terminal.followForeground();
    waiting |= terminal.released();
  }
  if (waiting) wakePollThread();
}

void Registry::noteContinue() {
  for (GuardedTerminal& terminal : terminals) terminal.noteContinue();
}

void Registry::end(ReleaseReason reason) {
  if (std::exchange(ended, true)) return;
  for (GuardedTerminal& terminal : terminals) {
    terminal.restore(reason, ActiveCall::interruptWrite());
    // Node's reset at exit does no harm while the terminal is ours.
    redirectAllToNull(redirectWakeup, terminal.inForeground() ? 3 : 0, [&](int fd) {
      return fd != terminal.fd() && sameTerminal(terminal.fd(), fd);
    });
  }
  if (preserveOnExit) redirectAllToNull(redirectWakeup, 0, isatty);
  // Node 20 aborts if it cannot write to a terminal that has hung up (ResetStdio).
  redirectAllToNull(redirectWakeup, 0, hasHungUp);
}

void Registry::redirectIfResetHarms(int fd) const {
  const bool harmful =
      preserveOnExit ||
      std::any_of(terminals.begin(), terminals.end(), [&](const GuardedTerminal& terminal) {
        return !terminal.inForeground() && sameTerminal(terminal.fd(), fd);
      });
  if (harmful && isatty(fd)) redirectToNull(redirectWakeup, fd);
}

void ActiveCall::begin(const Locked&, Call call) {
  callingThread = pthread_self();
  callUnderWay = call;
}

bool ActiveCall::end() { return callUnderWay.exchange(kNone) == kInterruptedWrite; }

void ActiveCall::countUnfinished(const Locked&, int change) {
  unfinishedWriter = pthread_self();
  unfinishedWrites += change;
}

bool ActiveCall::hasUnfinished(const Locked&) { return unfinishedWrites > 0; }

bool ActiveCall::interruptWrite() {
  Call call = kWrite;
  return callUnderWay.compare_exchange_strong(call, kInterruptedWrite) ||
         call == kInterruptedWrite || unfinishedWrites > 0;
}

bool ActiveCall::isAnotherThread() {
  return (callUnderWay != kNone || unfinishedWrites > 0) &&
         !pthread_equal(busyThread(), pthread_self());
}

void ActiveCall::awaitAnotherThread(const Locked&) {
  pollUntil(kCallGrace, [] { return !isAnotherThread(); });
}

void ActiveCall::send(int signal) { pthread_kill(busyThread(), signal); }

void restoreBlocking() {
  for (int fd = 0; fd < 3; fd++) {
    if (blockingAtLoad[fd] && !isBlocking(fd)) fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) & ~O_NONBLOCK);
  }
}

}  // namespace ttysig
