#include "tree.h"

namespace ttysig {
namespace {

// A tree that forks without a pause is never seen whole. The next update goes on from there.
constexpr int kMaxPasses = 32;
// In ms. No system goes through all its pids in this time.
constexpr int kGroupLifetime = 1000;

}  // namespace

Tree::Tree(pid_t root) {
  Process process;
  if (root <= 1 || !readProcess(root, process)) return;
  // The same in a launcher and in its watchdog. A pid of Linux has 22 bits: PID_MAX_LIMIT.
  mark_ = uint64_t{1} << 62 | process.started << 22 | root;
  add(root);
}

void Tree::update(pid_t group, bool ending, ProcessVisitor visit) {
  group_ = group;
  ending_ = ending && mark_;
  for (Member* member = members_; member < members_ + size_; member++) {
    Process now;
    member->gone = !readProcess(member->process.pid, now) || now.started != member->process.started;
    if (member->gone) continue;
    *member = {now, ownsGroup(now.pgid) || now.pgid == now.pid, false};
    if (ending_) setMark(now.pid, mark_);
  }
  // A member is marked before its children are listed, so each of those is listed or has the mark.
  needsPass_ = true;
  for (int pass = 0; pass < kMaxPasses && std::exchange(needsPass_, false); pass++) {
    for (size_t at = 0; canListChildren() && at < size_; at++) {
      if (!members_[at].gone) forEachChild(members_[at].process.pid, [&](pid_t pid) { add(pid); });
    }
    if (group || ending || !canListChildren()) forEachPid([&](pid_t pid) { look(pid); });
  }
  size_ =
      std::remove_if(members_, members_ + size_, [](Member& one) { return one.gone; }) - members_;
  groupsLast_ = Deadline(kLinux ? 0 : kGroupLifetime);
  std::for_each(members_, members_ + size_, [&](Member one) {
    if (one.process.state == ProcessState::kDead && one.process.hasThreadsLeft)
      one.process.state = ProcessState::kBusy;
    if (one.process.state != ProcessState::kDead) visit(one.process);
  });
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

void Tree::add(pid_t pid) {
  if (pid <= 1 || pid == getpid() || has(pid)) return;
  needsPass_ = true;
  Process process;
  Member* const more =
      static_cast<Member*>(realloc(members_, (size_ | 63) * sizeof(Member) + sizeof(Member)));
  if (more) members_ = more;
  if (!more || !readProcess(pid, process)) return;
  if (ending_) setMark(pid, mark_);
  const bool inOwnGroup = process.pgid == pid || ownsGroup(process.pgid);
  members_[size_++] = {process, inOwnGroup, false};
}

void Tree::look(pid_t pid) {
  if (pid <= 1) return;
  Process process = {};
  // A stat file costs ten times as much as getpgid.
  const bool found =
      canListChildren() ? (process.pgid = getpgid(pid)) != -1 : readProcess(pid, process);
  // One that has ended since it was listed may have left a child that was not.
  needsPass_ |= !found;
  if (found && (has(process.ppid) || ownsGroup(process.pgid) || (ending_ && hasMark(pid, mark_))))
    add(pid);
}

}  // namespace ttysig
