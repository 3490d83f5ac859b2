// Carries bytes between the job and the channel. Output and events share the channel, so
// the test process gets them in the order in which they happened.
#pragma once

#include "pipes.h"
#include "tracer_link.h"

namespace ttysig {

class Relay {
 public:
  static constexpr int kTerminal = 0;

  Relay(TracerLink& trace, Pipes& pipes);

  bool open() const { return open_; }

  // Passes on the output that is waiting. Of endless output, it takes more than a pty can hold.
  void drain();
  // Passes on one frame from the terminal, or from the pipe of the program's descriptor 1 or 2.
  // Returns whether more may be waiting.
  bool forward(int stream = kTerminal);

  // Takes `size` bytes of input from the channel. The earlier input must be finished.
  bool acceptInput(size_t size);
  // Writes what the terminal has room for. Returns 0 when all is written, EAGAIN, or another errno.
  int type();

  // Closes the master, which hangs up the terminal.
  void close();

 private:
  TracerLink& trace_;
  Pipes& pipes_;
  bool open_ = true;
  size_t typed_ = 0;
  size_t inputSize_ = 0;
  char input_[kMaxInput];
};

}  // namespace ttysig
