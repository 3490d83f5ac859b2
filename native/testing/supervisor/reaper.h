// The reaper is the top process of a job that follows descendants, or whose program leads its
// session. It adopts the job's orphans, so that none gets out of sight, and it is the parent of a
// program that leads.
//
// The supervisor cannot do that itself. It is a member of the session, and a process group does not
// count as orphaned while a member has a parent elsewhere in the session: setpgid(2), NOTES.
#pragma once

#include "channel.h"

namespace ttysig {

// The supervisor's end of the link to the reaper. Until `start`, it does nothing.
class ReaperLink {
 public:
  // Turns this process into the reaper, and returns true in a child that leads a new session. On
  // failure it sets errno, and perhaps `step`. Every signal must be blocked.
  bool start(int flags, Step& step);
  // Tells the reaper that this process is the supervisor, whose end is the job's.
  void sendSupervisorPid();
  // For a child of the supervisor, which must not hold the link open.
  void forget() { link_.reset(); }

  pid_t pid() const { return pid_; }
  int fd() const { return link_.get(); }
  bool lost() const { return pid_ > 0 && !link_; }

  // The next wait status of a program that leads its session.
  bool takeStatus(int& status);

 private:
  pid_t pid_ = 0;
  Fd link_;
};

}  // namespace ttysig
