// A process and all that it has started, also those whose parents die between two updates.
//
// A process joins if its parent is a member, if it is in a group that a member has made, or if it
// has inherited the tree's mark. It is known by its pid and its start, so a reused pid is another.
#pragma once

#include <cstdlib>

#include "../clock.h"
#include "table.h"

namespace ttysig {

class Tree {
 public:
  // It is empty if `root` is gone, or if the system has no process table.
  explicit Tree(pid_t root);
  Tree(const Tree&) = delete;
  ~Tree() { free(members_); }

  // Visits the live members, each after its parent. `group`, unless it is 0, is known to be the
  // tree's. `ending` marks them. Without either, only the members' descendants are sure to be
  // found.
  void update(pid_t group, bool ending, ProcessVisitor visit);

  // Sends a signal to a member. Returns whether it could.
  bool signal(pid_t pid, int signal);

 private:
  struct Member {
    Process process;
    bool inOwnGroup;
    bool gone;
  };

  bool has(pid_t pid) const;
  bool ownsGroup(pid_t group) const;
  void mark(pid_t pid);
  void add(pid_t pid);
  void look(pid_t pid);

  const pid_t root_;
  Member* members_ = nullptr;
  size_t size_ = 0;
  uint64_t mark_ = 0;
  bool marksHold_ = kLinux;
  // The latest pid at the first marking, or 0, and how long the pids cannot have wrapped around
  // since.
  pid_t beforeMark_ = 0;
  Deadline beforeMarkLasts_{0};
  // These three are of the update that is under way.
  pid_t group_ = 0;
  bool ending_ = false;
  bool needsPass_ = false;
  // Until then, no other group can have got the id of one that a member was in at the last update.
  Deadline groupsLast_{0};
};

// Linux lists the children of a process quickly. macOS goes through its whole table for that.
#if TTYSIG_LINUX || defined(__APPLE__)
void forEachChild(pid_t parent, Visitor<pid_t> visit);
#else
inline void forEachChild(pid_t, Visitor<pid_t>) {}
#endif

// As readProcess, but it need fill in only the parent and the group.
#ifdef __APPLE__
bool readRelatives(pid_t pid, Process& process);
#else
inline bool readRelatives(pid_t pid, Process& process) { return readProcess(pid, process); }
#endif

// Linux also lets us give a process a number that all its descendants inherit.
#if TTYSIG_LINUX
bool canListChildren();
bool setMark(pid_t pid, uint64_t mark);
bool hasMark(pid_t pid, uint64_t mark);
#else
inline bool canListChildren() { return false; }
inline bool setMark(pid_t, uint64_t) { return false; }
inline bool hasMark(pid_t, uint64_t) { return false; }
#endif

}  // namespace ttysig
