// What the supervisor does differently from system to system.
#pragma once

#include "channel.h"

namespace ttysig {

void closeDescriptorsFrom(int first);

// Gives every signal its default action.
void resetSignals();

// Makes orphaned descendants our children. Returns false, with errno set, where that is impossible.
bool adoptOrphans();

// Has the system work out anew whether our process group is orphaned.
void reviewOrphaning();

// Whether the terminal has certainly acted on all that was written to the master.
inline bool inputProcessed() {
#ifdef __linux__
  // Input is processed later, on a work queue. A poll of the slave waits for that work, but only if
  // it finds nothing to read (n_tty_poll).
  pollfd slave = {kSlave, POLLIN, 0};
  return uninterrupted([&] { return poll(&slave, 1, 0); }) == 0;
#else
  // A write to the master runs the line discipline before it returns (xnu's ptcwrite).
  return true;
#endif
}

}  // namespace ttysig
