#include "helper_thread.h"
#include "signal_handlers.h"

namespace ttysig {
namespace {

constexpr int kInterval = 20;
// Two seconds. Not by the clock, which runs on while the job is stopped.
constexpr int kPollsUntilStuck = 100;

// Returns whether there is reason to poll again soon.
bool pollOnce() {
  const Locked registry;
  if (registry->ended) return false;
  bool awaited = false;
  bool inWorker = false;
  for (GuardedTerminal& terminal : registry->terminals) {
    if (terminal.released()) terminal.followForeground();
    awaited |= terminal.awaited();
    for (const Guard& guard : terminal.guards()) inWorker |= guard.worker != nullptr;
  }
  if (inWorker) installOverDefaults(registry);
  Registry::UnhandledKey& unhandledKey = registry->unhandledKey;
  if (unhandledKey.signal && unhandledKey.polls < kPollsUntilStuck) unhandledKey.polls++;
  const bool stuck = unhandledKey.polls == kPollsUntilStuck;
  if (stuck && unhandledKey.mayEnd) dieBy(registry, unhandledKey.signal);
  return awaited || inWorker || (unhandledKey.signal && !stuck);
}

}  // namespace

void runPollThread(int wakeup) {
  pollfd readEnd = {wakeup, POLLIN, 0};
  for (int timeout = -1;; timeout = pollOnce() ? kInterval : -1) {
    char bytes[64];
    if (poll(&readEnd, 1, timeout) > 0 && read(readEnd.fd, bytes, sizeof bytes) <= 0) return;
  }
}

}  // namespace ttysig
