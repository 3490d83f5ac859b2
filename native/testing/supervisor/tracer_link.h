// The supervisor's end of the link to the tracer: passes its reports on.
#pragma once

#include "pipes.h"
#include "tracer.h"

namespace ttysig {

// Until `start`, it does nothing.
class TracerLink {
 public:
  // Makes the link. This and `start` return false, with errno set, if they fail.
  bool open() { return openPair(link_, farLink_); }
  // For a process that was forked between `open` and `start`.
  void forgetFarLink() { farLink_.reset(); }
  // Forks the tracer, which closes the descriptors in `others`. Every signal must be blocked.
  bool start(bool descendants, Pipes& pipes, std::initializer_list<int> others);
  // Lets the tracer end, and waits for that.
  void end();

  bool on() const { return tracer_ > 0; }
  pid_t tracer() const { return tracer_; }
  int fd() const { return link_.get(); }
  bool lost() const { return on() && !link_; }
  // Whether a process that shows as stopped is only in the tracer's hands for a moment.
  bool holds(pid_t pid) const { return on() && !stopped_->has(pid); }

  // Passes on one report; blocks until there is one. Returns whether a sync must read on.
  bool receive();
  // Returns once every signal delivered so far has been reported.
  void sync();

 private:
  pid_t tracer_ = 0;
  Fd link_;
  Fd farLink_;
  StoppedThreads* stopped_ = nullptr;
};

}  // namespace ttysig
