#include "watcher.h"

#include <poll.h>

#include "handlers.h"

namespace ttysig {
namespace {

constexpr int kInterval = 20;
// Two seconds. Not by the clock, which runs on while the job is stopped.
constexpr int kLooksAtStuckProgram = 100;

// Returns whether there is reason to look again soon.
bool look() {
  const Locked registry;
  if (registry->ended) return false;
  bool lent = false;
  bool inWorker = false;
  for (Terminal& terminal : registry->terminals) {
    if (terminal.lent()) terminal.followForeground();
    lent |= terminal.awaited();
    for (const Layer& layer : terminal.layers()) inWorker |= layer.worker != nullptr;
  }
  if (inWorker) armDefaults(registry);
  Registry::Unheard& unheard = registry->unheard;
  if (unheard.signal && unheard.looks < kLooksAtStuckProgram) unheard.looks++;
  const bool stuck = unheard.looks == kLooksAtStuckProgram;
  if (stuck && unheard.mayEnd) dieBy(registry, unheard.signal);
  return lent || inWorker || (unheard.signal && !stuck);
}

}  // namespace

void runWatcher(int link) {
  pollfd ear = {link, POLLIN, 0};
  for (int timeout = -1;; timeout = look() ? kInterval : -1) {
    char rings[64];
    if (poll(&ear, 1, timeout) > 0 && read(ear.fd, rings, sizeof rings) <= 0) return;
  }
}

}  // namespace ttysig
