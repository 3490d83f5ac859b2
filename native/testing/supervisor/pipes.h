// The pipes that a program has in the terminal's place, with `input` and `capture`.
#pragma once

#include "channel.h"

namespace ttysig {

struct Pipes {
  static constexpr int kCount = 3;

  // Makes a pipe for each descriptor whose bit is set.
  bool open(int wanted) {
    for (int fd = 0; fd < kCount; fd++) {
      if (!(wanted >> fd & 1)) continue;
      int ends[2];
      if (pipe(ends) == -1) return false;
      for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
      theirs[fd].reset(ends[fd != STDIN_FILENO]);
      ours[fd].reset(ends[fd == STDIN_FILENO]);
      setNonBlocking(ours[fd].get());
    }
    return true;
  }

  // Writes the input that there is room for. The pipe closes after the last, or if no one reads.
  void feed() {
    Fd& pipe = ours[STDIN_FILENO];
    const ssize_t count = write(pipe.get(), input, inputSize);
    if (count > 0) input += count, inputSize -= count;
    if (inputSize == 0 || (count == -1 && errno != EAGAIN)) pipe.reset();
  }

  // For the helper processes, which would keep the end of file from coming.
  void close() {
    for (int fd = 0; fd < kCount; fd++) ours[fd].reset(), theirs[fd].reset();
  }

  // By the program's descriptors.
  Fd ours[kCount];
  Fd theirs[kCount];
  // What is left to write. Its memory lasts as long as the process.
  const char* input = nullptr;
  size_t inputSize = 0;
};

}  // namespace ttysig
