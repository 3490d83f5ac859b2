// At exit, Node writes the modes from its start to descriptors 0 to 2, and libuv those from before
// setRawMode to a descriptor of its own. Neither can be switched off. So we "cut off" the
// descriptor: we put /dev/null in its place, and the write misses.
//
// On macOS, dup2 waits for every thread that is blocked reading the old descriptor, which may be
// for ever. So on macOS another thread, the cutter, calls dup2 for us. The descriptor is out of use
// from the start of that wait.
#pragma once

#include "../base/fd.h"

namespace ttysig {

// The body of the cutter, for a Sleeper.
void runRedirectThread(int link);

// `redirectThread` is the cutter's bell, or -1 if there is none.
void redirectToNull(int redirectThread, int fd);

template <typename Matches>
void redirectAllToNull(int redirectThread, int first, Matches matches) {
  // libuv's descriptor for a terminal is among the first that a process opens.
  constexpr int kDescriptorsSearched = 1024;
  forEachOpen(first, kDescriptorsSearched, [&](int fd) {
    if (matches(fd)) redirectToNull(redirectThread, fd);
  });
}

}  // namespace ttysig
