// How long a blocked process will sleep, which tells a job that is idle from one that only pauses.
// The other systems do not show the arguments of a blocked call, and the 32-bit ones have two sets
// of calls.
#include "../base/bind.h"
#include "../base/processes/procfs.h"

#ifdef __linux__
#include <linux/futex.h>
#include <sys/syscall.h>
#endif

namespace ttysig {
namespace {

constexpr int kSleepUnknown = -1;

#if TTYSIG_LINUX && defined(__LP64__)

constexpr int kSleepUntimed = INT_MAX;

std::string pathIn(pid_t pid, const std::string& name) {
  return "/proc/" + std::to_string(pid) + "/" + name;
}

using Register = unsigned long;

constexpr clockid_t kRelative = INT_MIN;
constexpr long kNanoseconds = 1000000;

int fromMilliseconds(Register argument) {
  return static_cast<int>(argument) < 0 ? kSleepUntimed : static_cast<int>(argument);
}

// Reads a timespec or a timeval out of the process. With a clock, it is a moment on that clock.
int fromMemory(pid_t pid, Register address, long unit = kNanoseconds, clockid_t clock = kRelative) {
  if (address == 0) return kSleepUntimed;
  const Fd memory(open(pathIn(pid, "mem").c_str(), O_RDONLY | O_CLOEXEC));
  long time[2];
  timespec now = {};
  if (pread(memory.get(), time, sizeof time, address) != sizeof time ||
      (clock != kRelative && clock_gettime(clock, &now) == -1)) {
    return kSleepUnknown;
  }
  const double left = (static_cast<double>(time[0]) - now.tv_sec) * 1000 + time[1] / unit -
                      now.tv_nsec / kNanoseconds;
  return static_cast<int>(std::clamp<double>(left, 0, kSleepUntimed));
}

int fromFutex(pid_t pid, Register operation, Register timeout) {
  if ((operation & FUTEX_CMD_MASK) == FUTEX_WAIT) return fromMemory(pid, timeout);
  if ((operation & FUTEX_CMD_MASK) != FUTEX_WAIT_BITSET) return kSleepUnknown;
  return fromMemory(pid, timeout, kNanoseconds,
                    operation & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC);
}

int timeoutOf(pid_t pid, long call, const Register* arguments) {
  constexpr long kEpollPwait2 = 441;
  switch (call) {
#ifdef SYS_poll
    case SYS_poll:
      return fromMilliseconds(arguments[2]);
#endif
#ifdef SYS_select
    case SYS_select:
      return fromMemory(pid, arguments[4], 1000);  // in microseconds
#endif
#ifdef SYS_epoll_wait
    case SYS_epoll_wait:
#endif
    case SYS_epoll_pwait:
      return fromMilliseconds(arguments[3]);
    case kEpollPwait2:
      return fromMemory(pid, arguments[3]);
    case SYS_ppoll:
    case SYS_rt_sigtimedwait:
      return fromMemory(pid, arguments[2]);
    case SYS_pselect6:
      return fromMemory(pid, arguments[4]);
    case SYS_nanosleep:
      return fromMemory(pid, arguments[0]);
    case SYS_clock_nanosleep:
      return fromMemory(pid, arguments[2], kNanoseconds,
                        arguments[1] & TIMER_ABSTIME ? arguments[0] : kRelative);
    case SYS_futex:
      return fromFutex(pid, arguments[1], arguments[3]);
    // It goes on with a call that a stop interrupted, and does not say which: restart_syscall(2).
    case SYS_restart_syscall:
      return kSleepUnknown;
    default:
      return call < 0 ? 0 : kSleepUntimed;
  }
}

int sleepOfThread(pid_t pid, pid_t thread) {
  char text[256] = {};
  const std::string path = pathIn(pid, "task/" + std::to_string(thread) + "/syscall");
  if (readFile(path.c_str(), text, sizeof text - 1) == 0) return kSleepUnknown;
  // The call's number and its arguments, or the word "running": proc(5).
  char* at;
  const long call = strtol(text, &at, 10);
  if (at == text) return 0;
  Register arguments[5];
  for (Register& argument : arguments) argument = strtoul(at, &at, 16);
  return timeoutOf(pid, call, arguments);
}

// The shortest time-out, in milliseconds, with which a thread of the process is blocked. A thread
// that runs gives 0. Timers that work by a signal or a descriptor do not show. If a thread's
// time-out cannot be read, the result is unknown unless another thread's is at most `limit`.
int sleepOf(pid_t pid, int limit) {
  int shortest = kSleepUntimed;
  bool allKnown = true;
  const auto note = [&](pid_t thread) {
    const int sleep = sleepOfThread(pid, thread);
    allKnown &= sleep != kSleepUnknown;
    if (sleep != kSleepUnknown) shortest = std::min(shortest, sleep);
  };
  if (!procIsOurs() || forEachNumberIn(pathIn(pid, "task").c_str(), note) < 0) return kSleepUnknown;
  return allKnown || shortest <= limit ? shortest : kSleepUnknown;
}

#else

int sleepOf(pid_t, int) { return kSleepUnknown; }

#endif

const Exports exports = {CALL(sleepOf)};

}  // namespace
}  // namespace ttysig
