#pragma once

#include "processes.h"

namespace ttysig {

// Visits a session on a system that lists pids first and tells of each later. A process that ends
// in between may have forked a child that the list lacks, so the list is then read again.
class Sweep {
 public:
  using Reader = bool (*)(pid_t, Process&);

  Sweep(pid_t session, Pids except, ProcessVisitor visit, void* context, Reader read)
      : session_(session), except_(except), visit_(visit), context_(context), read_(read) {}

  void look(pid_t pid) {
    if (pid <= 0 || contains(except_, pid) ||
        std::find(seen_, seen_ + count_, pid) != seen_ + count_)
      return;
    const pid_t session = getsid(pid);
    const bool gone = session == -1 && errno == ESRCH;
    if (session != session_ && !gone) return;
    if (count_ < kMaxSeen) seen_[count_++] = pid;
    Process process;
    const bool found = !gone && read_(pid, process);
    missed_ |= !found || process.state == ProcessState::kDead;
    if (found) visit_(process, context_);
  }

  // Ends one pass over the list. Returns whether another is needed.
  bool again() {
    return std::exchange(missed_, false) && ++passes_ < kMaxPasses && count_ < kMaxSeen;
  }

 private:
  static constexpr int kMaxPasses = 32;
  static constexpr int kMaxSeen = 1024;

  const pid_t session_;
  const Pids except_;
  const ProcessVisitor visit_;
  void* const context_;
  const Reader read_;
  pid_t seen_[kMaxSeen];
  int count_ = 0;
  int passes_ = 0;
  bool missed_ = false;
};

}  // namespace ttysig
