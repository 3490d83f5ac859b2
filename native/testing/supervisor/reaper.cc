#include "reaper.h"

#include "../../base/processes/table.h"
#include "children.h"
#include "system.h"

namespace ttysig {
namespace {

class Reaper {
 public:
  Reaper(int link, int flags, pid_t leader) : link_(link), flags_(flags), leader_(leader) {}

  // The channel stays open meanwhile, so the test process waits for the end of this.
  void run() {
    listenToChildren();
    readAll(link_, &supervisor_, sizeof supervisor_);
    // The link closes when the supervisor has ended, or was killed.
    do collect();
    while (awaitChange(leaderStopped_, link_));
    if (supervisor_ > 0) uninterrupted([&] { return waitpid(supervisor_, nullptr, 0); });
    if (flags_ & StartFlag::kLeader) endLeader();
    if (collectDead() && flags_ & StartFlag::kDescendants) {
      endDescendants(getpid());
      collectDead();
    }
  }

 private:
  void collect() {
    int status;
    for (pid_t child; (child = takeChange(status, {leader_})) > 0;) {
      const bool ended = WIFEXITED(status) || WIFSIGNALED(status);
      if (child == supervisor_ && ended) supervisor_ = 0;
      if (child != leader_ || !(flags_ & StartFlag::kLeader)) continue;
      writeAll(link_, &status, sizeof status);
      leaderStopped_ = WIFSTOPPED(status);
      if (ended) leader_ = 0;
    }
  }

  // Until the leader is collected, its pid cannot name another session.
  void endLeader() const {
    if (leader_ <= 1 || kill(leader_, SIGKILL) == -1) return;
    endSession(leader_);
    uninterrupted([&] { return waitpid(leader_, nullptr, 0); });
  }

  // Returns whether any child is left.
  static bool collectDead() {
    pid_t child;
    while ((child = waitpid(-1, nullptr, WNOHANG)) > 0) continue;
    return child == 0;
  }

  const int link_;
  const int flags_;
  // These two are 0 once they are collected.
  pid_t leader_;
  pid_t supervisor_ = 0;
  bool leaderStopped_ = false;
};

}  // namespace

bool ReaperLink::start(int flags, Step& step) {
  const bool adopts = adoptOrphans();
  if (flags & StartFlag::kDescendants && !(adopts && canVisitDescendants())) {
    if (adopts) errno = ENOENT;
    step = Step::kDescendants;
    return false;
  }
  Fd link, farLink;
  const pid_t self = getpid();
  const pid_t child = openPair(link, farLink) ? fork() : -1;
  if (child == -1) return false;
  if (child == 0) {
    pid_ = self;
    link_ = std::move(link);
    return setsid() != -1;
  }
  link.reset();
  for (const int fd : {kMaster, kSlave}) close(fd);
  Reaper(farLink.get(), flags, child).run();
  _exit(0);
}

void ReaperLink::sendSupervisorPid() {
  const pid_t self = getpid();
  if (link_) writeAll(link_.get(), &self, sizeof self);
}

bool ReaperLink::takeStatus(int& status) {
  if (!link_) return false;
  const ssize_t count = recv(link_.get(), &status, sizeof status, MSG_DONTWAIT);
  if (count == 0 || (count == -1 && errno != EAGAIN)) link_.reset();
  return count == sizeof status;
}

}  // namespace ttysig
