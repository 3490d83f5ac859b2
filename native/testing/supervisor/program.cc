#include "program.h"

#include <termios.h>

#include "../../base/signals.h"
#include "signal_recorder.h"
#include "system.h"
#include "tracer.h"

extern char** environ;

namespace ttysig {
namespace {

// FreeBSD takes /dev/tty from a session that closes its last descriptor of it (devfs_close), and a
// leader's supervisor keeps none. So a leader with three pipes gets a spare one, above sh's 0-9.
bool keepTerminalOpen([[maybe_unused]] const Command& command) {
#ifdef __FreeBSD__
  const auto& pipes = command.pipes->theirs;
  if (command.flags & StartFlag::kLeader && pipes[0] && pipes[1] && pipes[2])
    return fcntl(kSlave, F_DUPFD, 10) != -1;
#endif
  return true;
}

// The terminal is the last of the three, so it is replaced last.
bool setStreams(const Pipes& pipes) {
  for (int fd = 0; fd < Pipes::kCount; fd++) {
    if (dup2(pipes.theirs[fd] ? pipes.theirs[fd].get() : kSlave, fd) == -1) return false;
  }
  return true;
}

}  // namespace

void runProgram(const Command& command, int link, int outcome) {
  const pid_t self = getpid();
  const bool leads = command.flags & StartFlag::kLeader || setpgid(0, 0) == 0;
  const pid_t recorder = leads ? attachRecorder(link, self) : -1;
  if (recorder == -1 ||
      (!(command.flags & StartFlag::kInBackground) && tcsetpgrp(kSlave, self) == -1) ||
      !keepTerminalOpen(command) || !setStreams(*command.pipes)) {
    failProgram(outcome, Step::kSetUp);
  }
  if (command.flags & (StartFlag::kOrphaned | StartFlag::kLeader)) {
    reviewOrphaning();
    // This discards the SIGCHLD of the children that we have had, which a tracer would record.
    signal(SIGCHLD, SIG_DFL);
  }
  if (*command.cwd != '\0' && chdir(command.cwd) == -1) failProgram(outcome, Step::kChdir);
  if (command.tracer > 0 && !attachTracer(command.tracerFd, command.tracer)) {
    failProgram(outcome, Step::kTrace);
  }

  const Outcome started = {0, Step::kExec, self, recorder};
  writeAll(outcome, &started, sizeof started);
  // Not SIG_UNBLOCK, since a full set leaves out the signals that libc keeps for itself: nptl(7).
  const sigset_t none = noSignals();
  sigprocmask(SIG_SETMASK, &none, nullptr);
  environ = command.environment;
  execvp(command.argv[0], command.argv);
  failProgram(outcome, Step::kExec);
}

bool startProgram(const Command& command, int link, int outcome) {
#if TTYSIG_LINUX
  // Cheaper than a fork, and the supervisor has nothing to do until the exec anyway.
  const pid_t program = vfork();
#else
  const pid_t program = fork();
#endif
  if (program == 0) runProgram(command, link, outcome);
  return program != -1;
}

void failProgram(int outcome, Step step) {
  const Outcome failed = {errno, step, 0, 0};
  writeAll(outcome, &failed, sizeof failed);
  _exit(127);
}

}  // namespace ttysig
