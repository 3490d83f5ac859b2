#include "launch.h"

#include <sys/ioctl.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

#include "channel.h"
#include "program.h"
#include "witness.h"

namespace ttysig {
namespace {

bool readCommand(Command& command) {
  Header header;
  if (!readAll(kChannel, &header, sizeof header)) return false;
  char* text = static_cast<char*>(malloc(header.size));
  if (!text || !readAll(kChannel, text, header.size)) return false;
  char* const end = text + header.size;
  const size_t count = std::count(text, end, '\0');
  char** list = static_cast<char**>(calloc(count + 1, sizeof(char*)));
  if (!list) return false;
  command = {header.a, text, list, list + header.b + 1};
  // The slot between argv and the environment stays null, and so does the last.
  for (char* at = text + strlen(text) + 1; at < end; at += strlen(at) + 1) {
    *list++ = at;
    if (list == command.argv + header.b) list++;
  }
  return true;
}

bool startTracer(Command& command, Trace& trace) {
  if (command.flags & kTraced && !trace.start()) return false;
  command.tracer = trace.tracer();
  command.tracerLink = trace.fd();
  return true;
}

// The program writes to `outcome`, which closes when it execs. `reader` is the other end.
bool forkJob(const Command& command, Fd outcome, Fd& reader, Launched& launched) {
  const bool orphaned = command.flags & kOrphaned;
  Fd farLink;
  if (!openPair(launched.link, farLink)) return false;
  launched.keeper = fork();
  if (launched.keeper == 0) {
    if (orphaned) {
      const pid_t program = fork();
      if (program == 0) {
        farLink.reset();
        runProgram(command, launched.link.get(), outcome.get());
      }
      if (program == -1) failProgram(outcome.get(), Step::kSetUp);
    }
    launched.link.reset();
    if (command.tracer > 0) close(command.tracerLink);
    outcome.reset();
    reader.reset();
    for (const int fd : {kChannel, kMaster, kSlave}) close(fd);
    runKeeper(farLink.get());
  }
  farLink.reset();
  return launched.keeper != -1 &&
         (orphaned || startProgram(command, launched.link.get(), outcome.get()));
}

}  // namespace

bool launch(Launched& launched) {
  Command command;
  Fd ours, theirs;
  Outcome outcome = {ECHILD, Step::kSetUp, 0, 0};
  if (setsid() == -1 || ioctl(kSlave, TIOCSCTTY, 0) == -1 || !readCommand(command) ||
      !startTracer(command, launched.trace) || !openPair(ours, theirs) ||
      !forkJob(command, std::move(theirs), ours, launched)) {
    outcome.error = errno;
  } else {
    while (readAll(ours.get(), &outcome, sizeof outcome)) continue;
  }
  if (outcome.error) {
    report(Report::kFailed, outcome.error, static_cast<int32_t>(outcome.step));
    return false;
  }
  launched.program = outcome.program;
  launched.witness = outcome.witness;
  report(Report::kStarted, launched.program, launched.witness);
  return true;
}

}  // namespace ttysig
