#pragma once

#include <pthread.h>

#include "../../common/fd.h"

namespace ttysig {

// A thread for the two changes that no signal announces: a shell puts a running job in the
// foreground without SIGCONT, and the main thread removes a listener, which a worker cannot see.
// It sleeps unless a terminal is lent or a worker has a guard.
class Watcher {
 public:
  // Returns 0 or a negative errno.
  int start();
  void stop();
  void wake() const;

 private:
  static void* run(void* self);

  Fd bell_;
  Fd ear_;
  pthread_t thread_;
};

}  // namespace ttysig
