// Linux hands out pids in rising order, so the processes of a young session are among the few that
// came after it. To look only at those takes the same time however many others the host has.
#pragma once

#include "sweep.h"

namespace ttysig {

// Shows `sweep` the process `root`, and each since `noteSessionStart`. Returns false if those are
// many, or may not be all that `root` has started. The whole table must then be read.
bool sweepNewcomers(pid_t root, Sweep& sweep);

}  // namespace ttysig
