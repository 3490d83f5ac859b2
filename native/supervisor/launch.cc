#include "launch.h"

#include <sys/ioctl.h>
#include <termios.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

#include "../common/signals.h"
#include "channel.h"
#include "witness.h"

extern char** environ;

namespace ttysig {
namespace {

// A kStart request. Its memory lasts as long as the process.
struct Command {
  int flags;
  const char* cwd;
  char** argv;
  char** environment;
};

struct Failure {
  int error;
  Step step;
};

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

// Waits for a byte on `gate`, then execs. The gate closes on success, and carries a Failure if not.
[[noreturn]] void runProgram(const Command& command, int gate) {
  dup2(kSlave, 0);
  dup2(kSlave, 1);
  char go;
  if (!readAll(gate, &go, 1)) _exit(127);
  Step step = Step::kChdir;
  if (*command.cwd == '\0' || chdir(command.cwd) == 0) {
    const ScopedMask open(SIG_UNBLOCK, allSignals());
    step = Step::kExec;
    environ = command.environment;
    execvp(command.argv[0], command.argv);
  }
  const Failure failure = {errno, step};
  writeAll(gate, &failure, sizeof failure);
  _exit(127);
}

// Forks the program, held at its gate, as the leader of a new group.
pid_t forkProgram(const Command& command, Fd& opener, Fd& gate) {
  const pid_t pid = fork();
  if (pid == 0) {
    opener.reset();
    runProgram(command, gate.get());
  }
  gate.reset();
  return pid == -1 || setpgid(pid, pid) == -1 ? -1 : pid;
}

bool forkJob(const Command& command, Fd& opener, Launched& launched) {
  const bool orphaned = command.flags & kOrphaned;
  Fd gate, farLink;
  if (!openPair(opener, gate)) return false;
  pid_t program = orphaned ? 0 : forkProgram(command, opener, gate);
  if (program == -1 || !openPair(launched.link, farLink)) return false;

  launched.keeper = fork();
  if (launched.keeper != 0) return launched.keeper != -1;
  launched.link.reset();
  if (orphaned) program = forkProgram(command, opener, gate);
  if (program == -1) {
    sendNote(farLink.get(), Note::kFailed, errno);
    _exit(1);
  }
  opener.reset();
  for (const int fd : {kChannel, kMaster, kSlave}) close(fd);
  runKeeper(farLink.get(), program);
}

bool awaitWitness(Launched& launched) {
  for (int ready = 0; ready < 2;) {
    Note note = {Note::kFailed, ECHILD, 0, 0};
    readAll(launched.link.get(), &note, sizeof note);
    if (note.kind == Note::kFailed || note.kind == Note::kWitnessGone) {
      errno = note.a ? note.a : ECHILD;
      return false;
    }
    if (note.kind == Note::kWitnessReady) {
      launched.witness = note.a;
      launched.program = note.b;
    }
    if (note.kind == Note::kWitnessReady || note.kind == Note::kKeeperReady) ready++;
  }
  return true;
}

}  // namespace

bool launch(Launched& launched) {
  static Command command;
  Fd opener;
  Failure failure;
  if (setsid() == -1 || ioctl(kSlave, TIOCSCTTY, 0) == -1 || !readCommand(command) ||
      !forkJob(command, opener, launched) || !awaitWitness(launched) ||
      (!(command.flags & kInBackground) && tcsetpgrp(kSlave, launched.program) == -1) ||
      !writeAll(opener.get(), "", 1)) {
    failure = {errno, Step::kSetUp};
  } else if (!readAll(opener.get(), &failure, sizeof failure)) {
    report(Report::kStarted, launched.program, launched.witness);
    return true;
  }
  report(Report::kFailed, failure.error, static_cast<int32_t>(failure.step));
  return false;
}

}  // namespace ttysig
