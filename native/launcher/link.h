// What a launcher and its two helpers say to each other. native/addon/launch is the other half.
#pragma once

#include <unistd.h>

#include <climits>
#include <cstdint>

#include "../common/platform.h"

namespace ttysig {

// How the keeper's process group, which is the child's, stands to the launcher's.
enum class Grouping {
  kShared,      // it is the same group
  kOwn,         // it is another, and there is no terminal
  kForeground,  // it is another, and may have the terminal
};

// The keeper's link is its descriptor 0. It gets one of these at a time.
enum class Word : char {
  kTell,      // answer with a Heard
  kMute,      // the same, and repeat no signal until the next kTell: the launcher sends it
  kStopping,  // the launcher stops now, and must be woken if the child ends
  kRunning,
  kExiting,  // the launcher exits, and has asked the child to end
};

struct Heard {
  static constexpr int kSignals = 64;
  // For each signal, how often the child's group and the launcher have both had it since the last
  // answer.
  uint8_t counts[kSignals];
  // The group has had a stop signal, which neither a SIGCONT nor the launcher's stop has followed.
  // That signal may have discarded a SIGCONT before the keeper could count it.
  bool stopping;
};

// Returns once a signal that is being sent to a group has reached all its members. Linux goes
// through them one by one under a lock, which setpgid takes too, even for a pid that does not
// exist.
inline void awaitGroupSignals() {
  if (kLinux) setpgid(INT_MAX, INT_MAX);
}

}  // namespace ttysig
