#pragma once

#include "pipes.h"
#include "reaper.h"
#include "tracer_link.h"

namespace ttysig {

struct StartedJob {
  int flags = 0;
  pid_t session = 0;
  pid_t program = 0;
  pid_t recorder = 0;
  pid_t recorderParent = 0;
  Fd link;
  Pipes pipes;
  TracerLink tracerLink;
  ReaperLink reaper;
};

// Makes the session that kSetUp asks for, and starts the program of kStart, with the recorder in
// place before the program's first instruction. Reports kStarted or kFailed. Every signal must be
// blocked. The supervisor, in which this returns, may be a descendant of the caller.
bool startJob(StartedJob& job);

}  // namespace ttysig
