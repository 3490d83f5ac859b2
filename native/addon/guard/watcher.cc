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

int Watcher::start() {
  if (bell_) return 0;
  if (!openPair(bell_, ear_)) return -errno;
  setNonBlocking(bell_.get());
  // The thread inherits the mask, and so never runs a handler.
  const ScopedMask blocked(SIG_BLOCK, allSignals());
  if (const int error = pthread_create(&thread_, nullptr, run, this)) {
    bell_.reset();
    ear_.reset();
    return -error;
  }
  Locked()->watcherBell = bell_.get();
  return 0;
}

void Watcher::stop() {
  if (!bell_) return;
  Locked()->watcherBell = -1;
  // Not just close: a child process between fork and exec may hold a copy.
  shutdown(bell_.get(), SHUT_WR);
  pthread_join(thread_, nullptr);
  bell_.reset();
  ear_.reset();
}

void Watcher::wake() const { writeAll(bell_.get(), "", 1); }

void* Watcher::run(void* self) {
  pollfd ear = {static_cast<Watcher*>(self)->ear_.get(), POLLIN, 0};
  for (int timeout = -1;; timeout = look() ? kInterval : -1) {
    char rings[64];
    if (poll(&ear, 1, timeout) > 0 && read(ear.fd, rings, sizeof rings) <= 0) return nullptr;
  }
}

}  // namespace ttysig
