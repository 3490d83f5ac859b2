#include "tree.h"

namespace ttysig {
namespace {

// A tree that forks without a pause is never seen whole. The next update goes on from there.
constexpr int kMaxPasses = 32;
// In ms. No system goes through all its pids in this time.
constexpr int kPidLifetime = 1000;

}  // namespace

Tree::Tree(pid_t root) : root_(root) {
  Process process;
  if (root <= 1 || !readProcess(root, process)) return;
  // The same in a launcher and in its watchdog. A pid of Linux has 22 bits: PID_MAX_LIMIT.
  mark_ = uint64_t{1} << 62 | process.started << 22 | root;
  add(root);
}

void Tree::update(pid_t group, bool ending, ProcessVisitor visit) {
  const bool begins = ending && !ending_;
  if (begins) {
    // Only a process that starts from now on can inherit the mark, unless another has set that
    // before us.
    beforeMark_ = hasMark(root_, mark_) ? 0 : latestPid();
    beforeMarkLasts_ = Deadline(kPidLifetime);
  }
  group_ = group;
  ending_ = ending && mark_;
  for (Member* member = members_; member < members_ + size_; member++) {
    Process now;
    member->gone = !readProcess(member->process.pid, now) || now.started != member->process.started;
    if (member->gone) continue;
    *member = {now, ownsGroup(now.pgid) || now.pgid == now.pid, false};
    mark(now.pid);
  }
  if (!has(root_) && begins) beforeMark_ = 0;
  // A member is marked before its children are listed, so each of those is listed or has the mark.
  needsPass_ = true;
  for (int pass = 0; pass < kMaxPasses && std::exchange(needsPass_, false); pass++) {
    for (size_t at = 0; canListChildren() && at < size_; at++) {
      if (!members_[at].gone) forEachChild(members_[at].process.pid, [&](pid_t pid) { add(pid); });
    }
    const auto lookAt = [&](pid_t pid) { look(pid); };
    const bool hasGroups =
        group || (begins && std::any_of(members_, members_ + size_,
                                        [](Member& one) { return one.inOwnGroup; }));
    const auto lookAtRecent = [&] {
      return marksHold_ && beforeMarkLasts_.left() > 0 && forEachPidAfter(beforeMark_, lookAt);
    };
    if (hasGroups || !canListChildren() || (ending && !lookAtRecent())) forEachPid(lookAt);
  }
  size_ =
      std::remove_if(members_, members_ + size_, [](Member& one) { return one.gone; }) - members_;
  groupsLast_ = Deadline(marksHold_ ? 0 : kPidLifetime);
  for (size_t at = 0, count = size_; at < count; at++) {
    Process one = members_[at].process;
    if (one.state == ProcessState::kDead && one.hasThreadsLeft) one.state = ProcessState::kBusy;
    if (one.state != ProcessState::kDead) visit(one);
  }
}

// A fork that began before the mark, and has ended since the update, has made a child that only its
// parent leads to. So that is looked for at the last moment. The signal calls off a fork that is
// still under way, or else leaves the parent alive: Linux's copy_process.
bool Tree::signal(pid_t pid, int signal) {
  if (!has(pid)) return false;
  needsPass_ = true;
  for (int pass = 0; pass < kMaxPasses && std::exchange(needsPass_, false); pass++)
    forEachChild(pid, [&](pid_t child) { add(child); });
  return kill(pid, signal) == 0;
}

bool Tree::has(pid_t pid) const {
  return std::any_of(members_, members_ + size_,
                     [&](const Member& one) { return one.process.pid == pid && !one.gone; });
}

// A group's id is not given out again while the group has a member: fork(2).
bool Tree::ownsGroup(pid_t group) const {
  return (group > 1 && group == group_) ||
         std::any_of(members_, members_ + size_, [&](const Member& one) {
           return one.inOwnGroup && one.process.pgid == group &&
                  (!one.gone || groupsLast_.left() > 0);
         });
}

void Tree::mark(pid_t pid) { marksHold_ &= !ending_ || setMark(pid, mark_); }

void Tree::add(pid_t pid) {
  if (pid <= 1 || pid == getpid() || has(pid)) return;
  needsPass_ = true;
  Process process;
  Member* const more =
      static_cast<Member*>(realloc(members_, (size_ | 63) * sizeof(Member) + sizeof(Member)));
  if (more) members_ = more;
  if (!more || !readProcess(pid, process)) return;
  mark(pid);
  const bool inOwnGroup = process.pgid == pid || ownsGroup(process.pgid);
  members_[size_++] = {process, inOwnGroup, false};
}

void Tree::look(pid_t pid) {
  if (pid <= 1) return;
  Process process = {};
  errno = 0;
  // A stat file costs ten times as much as getpgid.
  const bool found =
      canListChildren() ? (process.pgid = getpgid(pid)) != -1 : readRelatives(pid, process);
  if (found && (has(process.ppid) || ownsGroup(process.pgid) || (ending_ && hasMark(pid, mark_))))
    return add(pid);
  // One that has ended since it was listed may have left a child that was not.
  needsPass_ |= !found || errno == ESRCH;
}

}  // namespace ttysig
