// At exit, Node writes the modes from its start to descriptors 0 to 2, and libuv those from before
// setRawMode to a descriptor of its own. Neither can be switched off, but both can be led astray.
#pragma once

namespace ttysig {

// Once, before any of the others, and not in a signal handler.
void prepareWriteBacks();

// Puts /dev/null in a descriptor's place, unless no write-back can go to it.
void cutOff(int fd);

template <typename Matches>
void cutOffAll(int first, Matches matches) {
  // libuv's descriptor for a terminal is among the first that a process opens.
  constexpr int kDescriptorsSearched = 1024;
  for (int fd = first; fd < kDescriptorsSearched; fd++) {
    if (matches(fd)) cutOff(fd);
  }
}

}  // namespace ttysig
