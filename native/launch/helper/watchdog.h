// The watchdog stays in the process group of a launcher's child for as long as that child lives.
//
// - It gets each signal that goes to that group, so it can tell the launcher which ones the child
//   has had already. Nothing in a signal itself says whether it went to a group or to one process.
// - It repeats the terminal's signals to a launcher that is in another group.
// - It ends the child when the launcher is gone.
// - While the launcher has not collected it, the group's id cannot be given to another: fork(2).
#pragma once

#include <sys/types.h>

#include "link.h"

namespace ttysig {

// Every signal must be blocked.
[[noreturn]] void runWatchdog(pid_t launcher, pid_t child, Grouping grouping);

}  // namespace ttysig
