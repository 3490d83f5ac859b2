// Carries bytes between the pty's master and the channel. Output and events share the channel, so
// the test process gets them in the order in which they happened.
#pragma once

#include "channel.h"
#include "tracer_link.h"

namespace ttysig {

class Relay {
 public:
  explicit Relay(TracerLink& trace);

  bool open() const { return open_; }

  // Passes on the output that is waiting. Of endless output, it takes more than a pty can hold.
  void drain();
  // Passes on one frame of output. Returns whether more may be waiting.
  bool forward();

  // Takes `size` bytes of input from the channel. The earlier input must be finished.
  bool acceptInput(size_t size);
  // Writes what the terminal has room for. Returns 0 when all is written, EAGAIN, or another errno.
  int type();

  // Closes the master, which hangs up the terminal.
  void close();

 private:
  TracerLink& trace_;
  bool open_ = true;
  size_t typed_ = 0;
  size_t inputSize_ = 0;
  char input_[kMaxInput];
};

}  // namespace ttysig
