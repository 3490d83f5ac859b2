// Job control, as a shell does it, but with the terminal's settings left alone.
#pragma once

#include "../../base/clock.h"
#include "recorder_link.h"
#include "relay.h"

namespace ttysig {

class Job {
 public:
  // `childChanged` turns readable on SIGCHLD.
  Job(StartedJob& started, Relay& relay, int childChanged)
      : started_(started), relay_(relay), childChanged_(childChanged) {}

  RecorderLink& recorderLink() { return recorderLink_; }
  // One of the processes that watch the job was killed, so the reports can no longer be trusted.
  bool lost() const { return lost_ || tracerLink_.lost() || reaper_.lost(); }
  Helper lostHelper() const;
  // The program and all that it left in the job have ended.
  bool finished() const { return finished_; }
  // The program leads its session.
  bool leads() const { return session_ == program_; }
  // The group that has the terminal, or 0.
  pid_t foreground() const;
  bool inForeground() const { return foreground() == program_; }
  // The foreground group if it is neither the job's nor ours, and otherwise 0.
  pid_t otherForeground() const;

  // Waits until the job does something, `other` is ready, or `timeout` ms pass (-1: no limit), and
  // reports what the job did. With `forRoom`, room for input ends the wait too. Returns whether
  // `other` is ready.
  bool wait(int timeout, int other = -1, bool forRoom = false);
  // Reports all that has happened so far.
  void sync();

  void signal(int signal, bool group, bool isSynced = false);
  // These return 0 or an errno.
  int resume(bool foreground);
  int hangUp();

 private:
  enum class State { kRunning, kStopped, kExited };

  bool pollOnce(int timeout, int other, bool forRoom);
  void syncSignals();
  void collect();
  void apply(int status);
  void markContinued();
  void awaitRestOfGroup();
  void findSurvivor();
  void reportSessionEmpty();
  void reportSurvivors();
  void checkRecorderDeath();

  StartedJob& started_;
  Relay& relay_;
  const int childChanged_;
  RecorderLink recorderLink_{started_};
  TracerLink& tracerLink_ = started_.tracerLink;
  ReaperLink& reaper_ = started_.reaper;
  const bool descendants_ = started_.flags & StartFlag::kDescendants;
  const pid_t session_ = started_.session;
  const pid_t program_ = started_.program;
  const pid_t recorder_ = started_.recorder;
  const pid_t recorderParent_ = started_.recorderParent;
  State state_ = State::kRunning;
  bool recorderMayDie_ = false;
  bool sessionEmpty_ = false;
  bool finished_ = false;
  bool lost_ = false;
  Fd survivorExit_;
  Deadline nextSearch_{0};
  // Whether the survivors have been seen all asleep, and then reported for it.
  enum class Sleep { kNotSeen, kSeen, kReported } sleep_ = Sleep::kNotSeen;
  Deadline sleepDeadline_{0};
};

}  // namespace ttysig
