#pragma once

#include "../../base/fd.h"
#include "reaper.h"
#include "trace.h"

namespace ttysig {

struct Launched {
  int flags = 0;
  pid_t session = 0;
  pid_t program = 0;
  pid_t witness = 0;
  pid_t keeper = 0;
  Fd link;
  Trace trace;
  Reaper reaper;
};

// Makes the session that kSetUp asks for, and starts the program of kStart, with the witness in
// place before the program's first instruction. Reports kStarted or kFailed. Every signal must be
// blocked. The supervisor, in which this returns, may be a descendant of the caller.
bool launch(Launched& launched);

}  // namespace ttysig
