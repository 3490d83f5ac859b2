#pragma once

#include <pthread.h>

#include "../../common/fd.h"

namespace ttysig {

// A thread for what no signal announces: a shell puts a running job in the foreground without
// SIGCONT; the main thread removes a listener, which a worker cannot see; JavaScript is too stuck
// to hear a key's signal. It sleeps unless one of these can happen.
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
