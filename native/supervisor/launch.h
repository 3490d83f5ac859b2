#pragma once

#include "../common/fd.h"
#include "trace.h"

namespace ttysig {

struct Launched {
  pid_t program = 0;
  pid_t witness = 0;
  pid_t keeper = 0;
  Fd link;
  Trace trace;
};

// Makes the session, reads the kStart request and starts its program, with the witness in place
// before the program's first instruction. Reports kStarted or kFailed. Every signal must be
// blocked.
bool launch(Launched& launched);

}  // namespace ttysig
