#include "tree.h"

#if TTYSIG_LINUX

#include <sys/resource.h>

#include <cstdio>

#include "procfs.h"

namespace ttysig {

// It needs CONFIG_PROC_CHILDREN: proc_tid_children(5).
bool canListChildren() {
  static const bool can = access("/proc/thread-self/children", R_OK) == 0;
  return can;
}

void forEachChild(pid_t parent, Visitor<pid_t> visit) {
  char path[64];
  const auto visitChildren = [&](pid_t thread) {
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", parent, thread);
    FILE* const list = fopen(path, "re");
    if (!list) return;
    for (pid_t child; fscanf(list, "%d", &child) == 1;) visit(child);
    fclose(list);
  };
  snprintf(path, sizeof path, "/proc/%d/task", parent);
  forEachNumberIn(path, [&](pid_t thread) {
    if (thread != parent) visitChildren(thread);
  });
  // Last, since it is the likeliest to fork, and takes over the children of a thread that ends.
  visitChildren(parent);
}

// The mark is the soft RLIMIT_LOCKS, which has had no effect since Linux 2.4.25: getrlimit(2). It
// cannot be set if `ulimit -x` has lowered the hard limit.
bool setMark(pid_t pid, uint64_t mark) {
  const rlimit limit = {static_cast<rlim_t>(mark), RLIM_INFINITY};
  return prlimit(pid, RLIMIT_LOCKS, &limit, nullptr) == 0 || errno == ESRCH;
}

bool hasMark(pid_t pid, uint64_t mark) {
  rlimit limit;
  return prlimit(pid, RLIMIT_LOCKS, nullptr, &limit) == 0 && limit.rlim_cur == mark;
}

}  // namespace ttysig

#endif
