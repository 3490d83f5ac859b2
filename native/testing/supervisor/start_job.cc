#include "start_job.h"

#include <sys/ioctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "program.h"
#include "signal_recorder.h"

namespace ttysig {
namespace {

// Returns the payload, which is never freed, or null.
char* readRequest(Header& header) {
  if (!readAll(kChannel, &header, sizeof header)) return nullptr;
  char* const payload = static_cast<char*>(malloc(header.size + 1));
  return payload && readAll(kChannel, payload, header.size) ? payload : nullptr;
}

bool readSetUp(Command& command, Pipes& pipes, int& piped) {
  Header header = {};
  pipes.input = readRequest(header);
  pipes.inputSize = header.size;
  command.flags = header.a;
  piped = header.b;
  return pipes.input;
}

bool readCommand(Command& command) {
  Header header;
  char* const text = readRequest(header);
  if (!text) return false;
  char* const end = text + header.size;
  const size_t count = std::count(text, end, '\0');
  char** list = static_cast<char**>(calloc(count + 1, sizeof(char*)));
  if (!list) return false;
  command = {command.flags, command.pipes, text, list, list + header.b + 1};
  // The slot between argv and the environment stays null, and so does the last.
  for (char* at = text + strlen(text) + 1; at < end; at += strlen(at) + 1) {
    *list++ = at;
    if (list == command.argv + header.b) list++;
  }
  return true;
}

bool makeSession(Command& command, StartedJob& job, Step& step) {
  int piped;
  const bool started = readSetUp(command, job.pipes, piped) && setsid() != -1 &&
                       (!(command.flags & (StartFlag::kDescendants | StartFlag::kLeader)) ||
                        job.reaper.start(command.flags, step));
  job.session = getpid();
  return started && ioctl(kSlave, TIOCSCTTY, 0) != -1 && job.pipes.open(piped);
}

// The far ends of the supervisor's links, until the processes that get them are forked.
struct FarEnds {
  Fd recorder;
  // The program writes to it, and it closes when the program execs.
  Fd outcome;
};

// Keeps this process, which leads the session, for the program. Returns true in a grandchild, which
// goes on as the supervisor: a child would be one that the program has not started.
bool forkSupervisor(Command& command, FarEnds& far, Fd& outcome, StartedJob& job) {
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
  far.recorder.reset();
  outcome.reset();
  job.tracerLink.forgetFarLink();
  if (!readAll(far.outcome.get(), &command.tracer, sizeof command.tracer)) _exit(127);
  runProgram(command, job.link.get(), far.outcome.get());
}

bool forkRecorderParent(const Command& command, FarEnds& far, Fd& outcome, StartedJob& job) {
  job.recorderParent = fork();
  if (job.recorderParent != 0) return job.recorderParent != -1;
  pid_t program = 0;
  if (command.flags & StartFlag::kOrphaned) {
    program = fork();
    if (program == 0) {
      far.recorder.reset();
      runProgram(command, job.link.get(), far.outcome.get());
    }
    if (program == -1) failProgram(far.outcome.get(), Step::kSetUp);
  }
  job.link.reset();
  job.reaper.forget();
  job.pipes.close();
  if (command.tracer > 0) close(command.tracerFd);
  far.outcome.reset();
  outcome.reset();
  for (const int fd : {kChannel, kMaster, kSlave}) close(fd);
  runRecorderParent(far.recorder.get(), program);
}

// Starts the program and the processes that watch it. The program reports to `outcome`.
bool forkJob(Command& command, Fd& outcome, StartedJob& job) {
  const bool leader = command.flags & StartFlag::kLeader;
  TracerLink& tracerLink = job.tracerLink;
  FarEnds far;
  if (command.flags & StartFlag::kTraced && !tracerLink.open()) return false;
  command.tracerFd = tracerLink.fd();
  if (!openPair(outcome, far.outcome) || !openPair(job.link, far.recorder) ||
      (leader && !forkSupervisor(command, far, outcome, job))) {
    return false;
  }
  job.reaper.sendSupervisorPid();
  if (command.flags & StartFlag::kTraced &&
      !tracerLink.start(command.flags & StartFlag::kDescendants, job.pipes,
                        {outcome.get(), far.outcome.get(), job.link.get(), far.recorder.get(),
                         job.reaper.fd()})) {
    return false;
  }
  command.tracer = tracerLink.tracer();
  if (!forkRecorderParent(command, far, outcome, job)) return false;
  far.recorder.reset();
#ifdef __FreeBSD__
  // A leader's exit drops unread output, unless its descriptors are the last (killjobc).
  if (leader) dup2(Fd(open("/dev/null", O_RDWR)).get(), kSlave);
#endif
  // A program that leads is waiting for this.
  if (leader) return writeAll(outcome.get(), &command.tracer, sizeof command.tracer);
  return command.flags & StartFlag::kOrphaned ||
         startProgram(command, job.link.get(), far.outcome.get());
}

}  // namespace

bool startJob(StartedJob& job) {
  Command command;
  command.pipes = &job.pipes;
  Fd reports;
  Outcome outcome = {ECHILD, Step::kSetUp, 0, 0};
  if (!makeSession(command, job, outcome.step)) {
    outcome.error = errno;
    // Or the test process would fail to write it, and not get to read our report.
    readCommand(command);
  } else if (!readCommand(command) || !forkJob(command, reports, job)) {
    outcome.error = errno;
  } else {
    while (readAll(reports.get(), &outcome, sizeof outcome)) continue;
  }
  if (outcome.error) {
    report(ReportType::kFailed, outcome.error, static_cast<int32_t>(outcome.step));
    return false;
  }
  for (Fd& end : job.pipes.theirs) end.reset();
  job.flags = command.flags;
  job.program = outcome.program;
  job.recorder = outcome.recorder;
  report(ReportType::kStarted, job.program, job.recorder, getpid());
  return true;
}

}  // namespace ttysig
