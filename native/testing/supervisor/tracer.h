// The tracer records each signal that is delivered to a process of the job, with ptrace. It is a
// process of its own, outside the session: a parent hears of its child's stops and its end as
// usual only if it is not the one that traces it: ptrace(2), "Real parent".
#pragma once

#include <atomic>

#include "channel.h"

namespace ttysig {

// The threads that job control has stopped. The system shows them no differently from one that the
// tracer holds for a moment. It lies in memory that the tracer shares with the supervisor.
class StoppedThreads {
 public:
  bool has(pid_t thread) const { return thread < kPidLimit && bits_[thread / 8] >> thread % 8 & 1; }
  void toggle(pid_t thread) { bits_[thread / 8] ^= 1 << thread % 8; }

 private:
  static constexpr pid_t kPidLimit = 1 << 22;
  std::atomic<uint8_t> bits_[kPidLimit / 8];
};

// Turns this child of the supervisor into the tracer. Every signal must be blocked. With
// `descendants`, it also tells of processes that have left the session.
//
// It reads the pid to trace from `link`, and answers with an errno or 0. From then on it sends
// reports, and a kDone for each byte that it reads.
[[noreturn]] void runTracer(int link, StoppedThreads& stopped, bool descendants);

// Has `tracer` trace this process and all its descendants. Returns false, with errno set, if it
// cannot.
bool attachTracer(int link, pid_t tracer);

}  // namespace ttysig
