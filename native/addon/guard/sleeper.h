// A thread that sleeps until a byte is written to its bell, which a signal handler can do too.
#pragma once

#include <pthread.h>
#include <sys/socket.h>

#include "registry.h"

namespace ttysig {

class Sleeper {
 public:
  // `run` gets the other end of the bell, and must return when that is at its end. While the thread
  // runs, the registry has the bell in `slot`.
  Sleeper(void (*run)(int ear), int Registry::* slot) : run_(run), slot_(slot) {}

  // Returns 0 or a negative errno. It may be running already.
  int start() {
    if (bell_) return 0;
    if (!openPair(bell_, ear_)) return -errno;
    setNonBlocking(bell_.get());
    // The thread inherits the mask, and so never runs a handler.
    const ScopedMask blocked(SIG_BLOCK, allSignals());
    if (const int error = pthread_create(&thread_, nullptr, begin, this)) {
      bell_.reset();
      ear_.reset();
      return -error;
    }
    publish(bell_.get());
    return 0;
  }

  void stop() {
    if (!bell_) return;
    publish(-1);
    // Not just close: a child process between fork and exec may hold a copy.
    shutdown(bell_.get(), SHUT_WR);
    pthread_join(thread_, nullptr);
    bell_.reset();
    ear_.reset();
  }

  void wake() const { writeAll(bell_.get(), "", 1); }

 private:
  static void* begin(void* self) {
    const Sleeper& sleeper = *static_cast<Sleeper*>(self);
    sleeper.run_(sleeper.ear_.get());
    return nullptr;
  }

  void publish(int bell) const {
    const Locked registry;
    (*registry).*slot_ = bell;
  }

  void (*const run_)(int);
  int Registry::* const slot_;
  pthread_t thread_;
  Fd bell_;
  Fd ear_;
};

}  // namespace ttysig
