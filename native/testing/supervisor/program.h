// The program's process, between fork and exec.
#pragma once

#include "pipes.h"

namespace ttysig {

// The kSetUp and kStart requests. Its memory lasts as long as the process.
struct Command {
  int flags = 0;
  const Pipes* pipes;
  const char* cwd;
  char** argv;
  char** environment;
  pid_t tracer = 0;
  int tracerFd = -1;
};

// What the process writes to its `outcome` descriptor. The last one before that closes holds.
struct Outcome {
  int error;
  Step step;
  pid_t program;
  pid_t recorder;
};

// Makes this process the leader of a group, has the recorder join it over `link`, and execs.
[[noreturn]] void runProgram(const Command& command, int link, int outcome);

// As runProgram, in a new process.
bool startProgram(const Command& command, int link, int outcome);

// Writes errno as the outcome, and exits.
[[noreturn]] void failProgram(int outcome, Step step);

}  // namespace ttysig
