// macOS and the BSDs.
#ifndef __linux__

// The other system headers need <sys/param.h> first.
#include <sys/param.h>

#include <sys/sysctl.h>
#ifdef __APPLE__
#include <libproc.h>
#endif

#include "process_facts.h"

namespace ttysig {

#if defined(__APPLE__)
std::string programOf(pid_t pid) {
  char path[PROC_PIDPATHINFO_MAXSIZE];
  return proc_pidpath(pid, path, sizeof path) > 0 ? path : "";
}
#elif defined(__OpenBSD__)
// It keeps no path.
std::string programOf(pid_t pid) {
  kinfo_proc entry;
  size_t size = sizeof entry;
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_PID, pid, sizeof entry, 1};
  return sysctl(name, 6, &entry, &size, nullptr, 0) == 0 && size > 0 ? entry.p_comm : "";
}
#else
std::string programOf(pid_t pid) {
#ifdef __FreeBSD__
  int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_PATHNAME, pid};
#else
  int name[] = {CTL_KERN, KERN_PROC_ARGS, pid, KERN_PROC_PATHNAME};
#endif
  char path[PATH_MAX];
  size_t size = sizeof path;
  return sysctl(name, 4, path, &size, nullptr, 0) == 0 && size > 0 ? path : "";
}
#endif

// None of them shows the arguments of a blocked call.
int sleepOf(pid_t, int) { return kSleepUnknown; }

}  // namespace ttysig

#endif
