// What `ttysig check` asks about a process, beyond the process table.
#pragma once

#include <sys/types.h>

#include <climits>
#include <string>

namespace ttysig {

// The path or the name of the process's executable; empty if the system does not tell.
std::string programOf(pid_t pid);

constexpr int kSleepUnknown = -1;
constexpr int kSleepUntimed = INT_MAX;

// The shortest time-out, in milliseconds, with which a thread of the process is blocked. A thread
// that runs gives 0. Timers that work by a signal or a descriptor do not show. If a thread's
// time-out cannot be read, the result is unknown unless another thread's is at most `limit`.
int sleepOf(pid_t pid, int limit);

}  // namespace ttysig
