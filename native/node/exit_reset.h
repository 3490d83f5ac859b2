// At exit, Node applies the settings from its start to descriptors 0 to 2 (ResetStdio), and libuv
// those from before setRawMode to a descriptor of its own (uv_tty_reset_mode). Neither can be
// switched off. So we redirect the descriptor to /dev/null, and the reset misses the terminal.
//
// On macOS, dup2 waits for every thread that is blocked reading the old descriptor, which may be
// for ever (xnu's fileproc_drain). So there the redirect thread calls dup2 for us. The descriptor
// is out of use from the start of that wait.
#pragma once

#include "../base/fd.h"

namespace ttysig {

// The body of the redirect thread, for a HelperThread.
void runRedirectThread(int readEnd);

// `wakeup` is the redirect thread's wakeup descriptor, or -1 if there is none.
void redirectToNull(int wakeup, int fd);

template <typename Matches>
void redirectAllToNull(int wakeup, int first, Matches matches) {
  // libuv's descriptor for a terminal is among the first that a process opens.
  constexpr int kDescriptorsSearched = 1024;
  forEachOpen(first, kDescriptorsSearched, [&](int fd) {
    if (matches(fd)) redirectToNull(wakeup, fd);
  });
}

}  // namespace ttysig
