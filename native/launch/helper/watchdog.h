// The watchdog stays in the process group of a launcher's child for as long as that child lives.
//
// - It gets each signal that goes to that group, so it can tell the launcher which ones the child
//   has had already. Nothing in a signal itself says whether it went to a group or to one process.
// - It repeats the terminal's signals to a launcher that is in another group.
// - It ends the child's tree when the launcher is gone.
// - While the launcher has not collected it, the group's id cannot be given to another: fork(2).
//
// One with a `child` of 0 stays in the launcher's own group, and only tells of that group's
// signals.
#pragma once

#include <sys/types.h>

#include "../../base/enums.h"

namespace ttysig {

// The watchdog's link is its descriptor 0. It reads one WatchdogMessage at a time, and this is its
// answer. ../helper_calls.cc is the launcher's side.
struct GroupSignals {
  static constexpr int kSignals = 64;
  // For each signal, how often the child's group and the launcher have both had it since the last
  // answer.
  uint8_t counts[kSignals];
  // The group has had a stop signal, which the launcher has not dealt with, and no SIGCONT has
  // followed. That signal may have discarded a SIGCONT before the watchdog could count it.
  bool stopping;
};

// Every signal must be blocked.
[[noreturn]] void runWatchdog(pid_t launcher, pid_t child, Grouping grouping);

}  // namespace ttysig
