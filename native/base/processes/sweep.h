#pragma once

#include "table.h"

namespace ttysig {

// Visits a session, or a reaper's descendants, on a system that lists pids first and tells of each
// later. A process that ends in between may have forked a child that the list lacks, so the list is
// then read again.
class Sweep {
 public:
  // What the visited processes are to `root`.
  enum Kind { kInSession, kDescendants };

  Sweep(pid_t root, Pids except, ProcessVisitor visit, Kind kind = kInSession)
      : root_(root), kind_(kind), except_(except), visit_(visit) {}

  // Returns as forEachPid does.
  int run() {
    for (int passes = 1;; passes++) {
      if (const int error = forEachPid([&](pid_t pid) { look(pid); })) return error;
      if (!std::exchange(missed_, false) || passes == kMaxPasses || count_ == kMaxSeen) return 0;
    }
  }

  void look(pid_t pid) {
    if (pid <= 0 || contains(except_, pid) ||
        std::find(seen_, seen_ + count_, pid) != seen_ + count_)
      return;
    const Verdict verdict = judge(pid);
    if (verdict == kUnrelated) return;
    if (count_ < kMaxSeen) seen_[count_++] = pid;
    Process process;
    const bool found = verdict == kOurs && readProcess(pid, process);
    missed_ |= !found || process.state == ProcessState::kDead;
    if (found) visit_(process);
  }

 private:
  static constexpr int kMaxPasses = 32;
  static constexpr int kMaxSeen = 1024;
  static constexpr int kMaxAncestors = 65536;

  enum Verdict { kOurs, kUnrelated, kGone };

  Verdict judge(pid_t pid) {
    const pid_t session = getsid(pid);
    if (session == -1) return errno == ESRCH ? kGone : kUnrelated;
    if (kind_ == kInSession) return session == root_ ? kOurs : kUnrelated;
    if (pid == root_) return kUnrelated;
    // A session is joined only by fork, so its members all descend from the reaper, or none does.
    if (session != lastSession_ || lastVerdict_ == kGone) lastVerdict_ = judgeByAncestors(pid);
    lastSession_ = session;
    return lastVerdict_;
  }

  Verdict judgeByAncestors(pid_t pid) const {
    pid_t at = pid;
    for (int steps = 0; steps < kMaxAncestors; steps++) {
      Process process;
      const bool found = readProcess(at, process);
      // Linux shows no parent or group of a process that is being collected: do_task_stat.
      if (found && process.pgid != -1) {
        if (process.ppid == root_) return kOurs;
        if (process.ppid <= 1) return kUnrelated;
        at = process.ppid;
      } else if (!found && (getsid(at) != -1 || errno != ESRCH)) {
        // The system hides it from us.
        return kUnrelated;
      } else if (std::exchange(at, pid) == pid) {
        return kGone;
      }
      // Otherwise an ancestor has ended, and its children have a new parent to start again with.
    }
    return kUnrelated;
  }

  const pid_t root_;
  const Kind kind_;
  const Pids except_;
  const ProcessVisitor visit_;
  pid_t seen_[kMaxSeen];
  int count_ = 0;
  bool missed_ = false;
  pid_t lastSession_ = 0;
  Verdict lastVerdict_ = kUnrelated;
};

}  // namespace ttysig
