// What a launcher and its helpers say to each other. ../helper_calls.cc is the launcher's side.
#pragma once

#include <unistd.h>

#include <climits>
#include <cstdint>

#include "../../base/enums.h"
#include "../../base/platform.h"

namespace ttysig {

// The watchdog's link is its descriptor 0. It reads one WatchdogMessage at a time, and this is its
// answer.
struct GroupSignals {
  static constexpr int kSignals = 64;
  // For each signal, how often the child's group and the launcher have both had it since the last
  // answer.
  uint8_t counts[kSignals];
  // The group has had a stop signal, which neither a SIGCONT nor the launcher's stop has followed.
  // That signal may have discarded a SIGCONT before the watchdog could count it.
  bool stopping;
};

// Returns once a signal that is being sent to a group has reached all its members. Linux goes
// through them one by one under tasklist_lock (kill_pgrp), which setpgid takes too, even for a pid
// that does not exist (kernel/sys.c).
inline void awaitGroupSignals() {
  if (kLinux) setpgid(INT_MAX, INT_MAX);
}

}  // namespace ttysig
