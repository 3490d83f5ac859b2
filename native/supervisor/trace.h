// The supervisor's end of the link to the tracer: turns its notes into reports.
#pragma once

#include "../common/fd.h"
#include "tracer.h"

namespace ttysig {

// Until `start`, it does nothing.
class Trace {
 public:
  // Returns false, with errno set, if no tracer can be forked. Every signal must be blocked.
  bool start();
  // Lets the tracer end, and waits for that.
  void end();

  bool on() const { return tracer_ > 0; }
  pid_t tracer() const { return tracer_; }
  int fd() const { return link_.get(); }
  bool lost() const { return on() && !link_; }
  // Whether a process that shows as stopped is only in the tracer's hands for a moment.
  bool holds(pid_t pid) const { return on() && !stopped_->has(pid); }

  // Handles one note; blocks until there is one. Returns whether a sync must read on.
  bool receive();
  // Returns once every signal delivered so far has been reported.
  void sync();

 private:
  pid_t tracer_ = 0;
  Fd link_;
  StoppedThreads* stopped_ = nullptr;
};

}  // namespace ttysig
