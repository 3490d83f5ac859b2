// Linux hands out pids in rising order (alloc_pid), so a young session's processes are among the
// few that came after it. Reading only those takes the same time however many the system has.
#pragma once

#include "sweep.h"

namespace ttysig {

// Shows `sweep` the process `root`, and each since `noteSessionStart`. Returns false if those are
// many, or may not be all that `root` has started. The whole table must then be read.
bool sweepRecentPids(pid_t root, Sweep& sweep);

}  // namespace ttysig
