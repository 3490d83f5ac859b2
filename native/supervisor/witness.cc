#include "witness.h"

#include <sys/wait.h>

#include "../common/processes.h"
#include "../common/signals.h"

namespace ttysig {
namespace {

int witnessLink;

void sendNote(int link, Note::Kind kind, int32_t a = 0, int32_t b = 0, int32_t c = 0) {
  const Note note = {kind, a, b, c};
  // Without the flag, the witness would note the SIGPIPE of each note to a dead link, without end.
  uninterrupted([&] { return send(link, &note, sizeof note, MSG_NOSIGNAL); });
}

void noteSignal(int signal, siginfo_t* info, void*) {
  const int saved = errno;
  sendNote(witnessLink, Note::kSignal, signal, info->si_code, info->si_pid);
  errno = saved;
}

[[noreturn]] void fail(int link) {
  sendNote(link, Note::kFailed, errno);
  _exit(1);
}

[[noreturn]] void runWitness(int link) {
  const pid_t session = getsid(0);
  witnessLink = link;
  for (int signal = 1; signal < kSignalLimit; signal++) handleSignal(signal, noteSignal);
  pid_t group;
  if (!readAll(link, &group, sizeof group) || setpgid(0, group) == -1) fail(link);
  const ScopedMask open(SIG_UNBLOCK, allSignals());
  sendNote(link, Note::kWitnessReady, getpid());

  for (char request; readAll(link, &request, 1);) {
    // This changes nothing, but waits for the lock that Linux holds while it signals a group,
    // member by member. The handlers run as the call returns.
    setpgid(0, group);
    sendNote(link, Note::kSynced);
  }
  // The supervisor was killed, and the test process may have been too.
  endSession(session);
  // OpenBSD lists no process of a session that has lost its leader.
  if (group > 1) kill(-group, SIGKILL);
  _exit(0);
}

}  // namespace

void runKeeper(int link) {
  const pid_t witness = fork();
  if (witness == 0) runWitness(link);
  if (witness == -1 || setsid() == -1) fail(link);
  sendNote(link, Note::kKeeperReady);

  int status;
  for (pid_t child; (child = waitpid(-1, &status, WUNTRACED | WCONTINUED)) > 0;) {
    if (child != witness) {
      sendNote(link, Note::kProgramStatus, status);
    } else if (WIFSTOPPED(status)) {
      sendNote(link, Note::kWitnessStopped);
      kill(witness, SIGCONT);
    } else if (!WIFCONTINUED(status)) {
      sendNote(link, Note::kWitnessGone);
    }
  }
  _exit(0);
}

}  // namespace ttysig
