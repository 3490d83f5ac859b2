#pragma once

#include "../../base/fd.h"
#include "signal_recorder.h"

namespace ttysig {

// A second signal recorder, in a foreground group that is not the job's own: a shell's command,
// say. It stays only while keys are typed, since a group with one more member is slower to empty.
class ForegroundRecorder {
 public:
  // With a group of 0, or one that cannot be joined, it does nothing.
  explicit ForegroundRecorder(pid_t group);
  ~ForegroundRecorder();

  explicit operator bool() const { return joined_; }
  // Reports those of `signals` that the terminal has raised by now. Returns all that it has
  // reported. Both have a bit for each signal.
  uint32_t sync(uint32_t signals);

 private:
  const pid_t group_;
  pid_t recorderParent_ = -1;
  Fd link_;
  bool joined_ = false;
  uint32_t raised_ = 0;
};

}  // namespace ttysig
