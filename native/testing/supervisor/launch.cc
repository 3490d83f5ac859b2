#include "launch.h"

#include <sys/ioctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

#include "channel.h"
#include "program.h"
#include "witness.h"

namespace ttysig {
namespace {

bool readFlags(Command& command) {
  Header header;
  if (!readAll(kChannel, &header, sizeof header)) return false;
  command.flags = header.a;
  return true;
}

bool readCommand(Command& command) {
  Header header;
  if (!readAll(kChannel, &header, sizeof header)) return false;
  char* text = static_cast<char*>(malloc(header.size));
  if (!text || !readAll(kChannel, text, header.size)) return false;
  char* const end = text + header.size;
  const size_t count = std::count(text, end, '\0');
  char** list = static_cast<char**>(calloc(count + 1, sizeof(char*)));
  if (!list) return false;
  command = {command.flags, text, list, list + header.b + 1};
  // The slot between argv and the environment stays null, and so does the last.
  for (char* at = text + strlen(text) + 1; at < end; at += strlen(at) + 1) {
    *list++ = at;
    if (list == command.argv + header.b) list++;
  }
  return true;
}

bool makeSession(Command& command, Launched& launched, Step& step) {
  const bool started = readFlags(command) && setsid() != -1 &&
                       (!(command.flags & (StartFlag::kDescendants | StartFlag::kLeader)) ||
                        launched.reaper.start(command.flags, step));
  launched.session = getpid();
  return started && ioctl(kSlave, TIOCSCTTY, 0) != -1;
}

// The far ends of the supervisor's links, until the processes that get them are forked.
struct FarEnds {
  Fd witness;
  // The program writes to it, and it closes when the program execs.
  Fd outcome;
};

// Keeps this process, which leads the session, for the program. Returns true in a grandchild, which
// goes on as the supervisor: a child would be one that the program has not started.
bool stepAside(Command& command, FarEnds& far, Fd& outcome, Launched& launched) {
  const pid_t between = fork();
  if (between == -1) return false;
  if (between == 0) {
    const pid_t supervisor = fork();
    if (supervisor == 0) return setpgid(0, 0) != -1;
    _exit(supervisor == -1 ? errno : 0);
  }
  int status = 0;
  waitpid(between, &status, 0);
  if (WIFEXITED(status) && WEXITSTATUS(status) != 0) {
    errno = WEXITSTATUS(status);
    return false;
  }
  far.witness.reset();
  outcome.reset();
  launched.trace.forgetFarLink();
  if (!readAll(far.outcome.get(), &command.tracer, sizeof command.tracer)) _exit(127);
  runProgram(command, launched.link.get(), far.outcome.get());
}

bool forkKeeper(const Command& command, FarEnds& far, Fd& outcome, Launched& launched) {
  launched.keeper = fork();
  if (launched.keeper != 0) return launched.keeper != -1;
  pid_t program = 0;
  if (command.flags & StartFlag::kOrphaned) {
    program = fork();
    if (program == 0) {
      far.witness.reset();
      runProgram(command, launched.link.get(), far.outcome.get());
    }
    if (program == -1) failProgram(far.outcome.get(), Step::kSetUp);
  }
  launched.link.reset();
  launched.reaper.forget();
  if (command.tracer > 0) close(command.tracerLink);
  far.outcome.reset();
  outcome.reset();
  for (const int fd : {kChannel, kMaster, kSlave}) close(fd);
  runKeeper(far.witness.get(), program);
}

// Starts the program and the processes that watch it. The program reports to `outcome`.
bool forkJob(Command& command, Fd& outcome, Launched& launched) {
  const bool leader = command.flags & StartFlag::kLeader;
  Trace& trace = launched.trace;
  FarEnds far;
  if (command.flags & StartFlag::kTraced && !trace.open()) return false;
  command.tracerLink = trace.fd();
  if (!openPair(outcome, far.outcome) || !openPair(launched.link, far.witness) ||
      (leader && !stepAside(command, far, outcome, launched))) {
    return false;
  }
  launched.reaper.greet();
  if (command.flags & StartFlag::kTraced &&
      !trace.start(command.flags & StartFlag::kDescendants,
                   {outcome.get(), far.outcome.get(), launched.link.get(), far.witness.get(),
                    launched.reaper.fd()})) {
    return false;
  }
  command.tracer = trace.tracer();
  if (!forkKeeper(command, far, outcome, launched)) return false;
  far.witness.reset();
#ifdef __FreeBSD__
  // A leader's exit drops unread output, unless its own descriptors are the terminal's last.
  if (leader) dup2(Fd(open("/dev/null", O_RDWR)).get(), kSlave);
#endif
  // A program that leads is waiting for this.
  if (leader) return writeAll(outcome.get(), &command.tracer, sizeof command.tracer);
  return command.flags & StartFlag::kOrphaned ||
         startProgram(command, launched.link.get(), far.outcome.get());
}

}  // namespace

bool launch(Launched& launched) {
  Command command;
  Fd reports;
  Outcome outcome = {ECHILD, Step::kSetUp, 0, 0};
  if (!makeSession(command, launched, outcome.step)) {
    outcome.error = errno;
    // Or the test process would fail to write it, and not get to read our report.
    readCommand(command);
  } else if (!readCommand(command) || !forkJob(command, reports, launched)) {
    outcome.error = errno;
  } else {
    while (readAll(reports.get(), &outcome, sizeof outcome)) continue;
  }
  if (outcome.error) {
    report(ReportType::kFailed, outcome.error, static_cast<int32_t>(outcome.step));
    return false;
  }
  launched.flags = command.flags;
  launched.program = outcome.program;
  launched.witness = outcome.witness;
  report(ReportType::kStarted, launched.program, launched.witness, getpid());
  return true;
}

}  // namespace ttysig
