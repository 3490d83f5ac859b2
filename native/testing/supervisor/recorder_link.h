// The supervisor's end of the link to the recorder and its parent: turns messages into reports.
#pragma once

#include "signal_recorder.h"
#include "start_job.h"

namespace ttysig {

class RecorderLink {
 public:
  explicit RecorderLink(StartedJob& started);

  int fd() const { return link_.get(); }
  bool alive() const { return alive_; }

  // Handles one message; blocks until there is one.
  void receive();
  // Returns once every signal sent to the group so far has been reported.
  void sync();
  // Sends a signal to the group, and reports it as the harness's own. `isSynced` says that the
  // caller has just made a sync.
  void signalGroup(int signal, bool isSynced);
  // From now on this signal is not reported. 0 ends that.
  void leaveOut(int signal);

  // The signals below 32 that no process was seen to send since the last call, one bit each.
  uint32_t takeRaised() { return std::exchange(raised_, 0); }
  bool anyRaised(uint32_t bits) const { return raised_ & bits; }

  // The next wait status of an orphaned program, which is the recorder parent's child.
  bool takeStatus(int& status);
  bool hasStatus() const { return statusCount_ > 0; }

 private:
  void reportSignal(int signal, Origin origin, pid_t sender);

  Fd& link_;
  const pid_t group_;
  const pid_t recorderParent_;
  bool alive_ = true;
  bool synced_ = false;
  bool parentWillContinue_ = false;
  int sending_ = 0;
  int leftOut_ = 0;
  uint32_t raised_ = 0;
  static constexpr size_t kMaxStatuses = 64;
  int statuses_[kMaxStatuses];
  size_t statusCount_ = 0;
};

}  // namespace ttysig
