// A thread that sleeps until a byte is written to its wakeup descriptor, as a signal handler can.
#pragma once

#include "registry.h"

namespace ttysig {

class HelperThread {
 public:
  // `run` gets the end to read from, and must return at end of file. While the thread runs, the
  // registry has the wakeup descriptor in `slot`.
  HelperThread(void (*run)(int readEnd), int Registry::* slot) : run_(run), slot_(slot) {}

  // Returns 0 or a negative errno. It may be running already.
  int start() {
    if (writeEnd_) return 0;
    if (!openPair(writeEnd_, readEnd_)) return -errno;
    setNonBlocking(writeEnd_.get());
    // The thread inherits the mask, and so never runs a handler: pthread_create(3).
    const ScopedMask blocked(SIG_BLOCK, allSignals());
    if (const int error = pthread_create(&thread_, nullptr, begin, this)) {
      writeEnd_.reset();
      readEnd_.reset();
      return -error;
    }
    publish(writeEnd_.get());
    return 0;
  }

  void stop() {
    if (!writeEnd_) return;
    publish(-1);
    // Not just close: a child process between fork and exec may hold a copy.
    shutdown(writeEnd_.get(), SHUT_WR);
    pthread_join(thread_, nullptr);
    writeEnd_.reset();
    readEnd_.reset();
  }

  void wake() const { writeAll(writeEnd_.get(), "", 1); }

 private:
  static void* begin(void* self) {
    const HelperThread& helper = *static_cast<HelperThread*>(self);
    helper.run_(helper.readEnd_.get());
    return nullptr;
  }

  void publish(int wakeup) const {
    const Locked registry;
    (*registry).*slot_ = wakeup;
  }

  void (*const run_)(int);
  int Registry::* const slot_;
  pthread_t thread_;
  Fd writeEnd_;
  Fd readEnd_;
};

// Polls for three things which no signal announces, and sleeps unless one of them can happen.
//
// - A shell puts a running job in the foreground, and sends no SIGCONT: bash's start_job.
// - The main thread removes a signal's listener, and only a worker thread has a guard.
// - JavaScript is too stuck to run the listeners of a key's signal.
void runPollThread(int wakeup);

}  // namespace ttysig
