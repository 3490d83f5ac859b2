// How long a blocked process will sleep, which tells a job that is idle from one that only pauses.
#pragma once

#include <sys/types.h>

#include <climits>

namespace ttysig {

constexpr int kSleepUnknown = -1;
constexpr int kSleepUntimed = INT_MAX;

// The shortest time-out, in milliseconds, with which a thread of the process is blocked. A thread
// that runs gives 0. Timers that work by a signal or a descriptor do not show. If a thread's
// time-out cannot be read, the result is unknown unless another thread's is at most `limit`.
#ifdef __linux__
int sleepOf(pid_t pid, int limit);
#else
// The other systems do not show the arguments of a blocked call.
inline int sleepOf(pid_t, int) { return kSleepUnknown; }
#endif

}  // namespace ttysig
