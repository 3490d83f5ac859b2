#include "witness.h"

#include <poll.h>
#include <sys/select.h>
#include <sys/wait.h>

#include "../../base/platform.h"
#include "../../base/processes/table.h"
#include "../../base/signals.h"
#include "children.h"

namespace ttysig {
namespace {

int witnessLink;

void sendNote(int link, const Note& note) {
  // Without the flag, the witness would note the SIGPIPE of each note to a dead link, without end.
  uninterrupted([&] { return send(link, &note, sizeof note, MSG_NOSIGNAL); });
}

void noteSignal(int signal, siginfo_t* info, void*) {
  const int saved = errno;
  sendNote(witnessLink, {Note::kSignal, info->si_code, info->si_pid, signal});
  errno = saved;
}

[[noreturn]] void fail(int link) {
  sendNote(link, {Note::kFailed, errno});
  _exit(1);
}

// Signals are let in one at a time. With all of them open, a flood would keep us in the handler for
// ever, and we would neither answer nor notice that the link has closed.
bool awaitAsk(int link, Ask& what) {
  sigset_t none;
  sigemptyset(&none);
  for (;;) {
    fd_set readable;
    FD_ZERO(&readable);
    FD_SET(link, &readable);
    pselect(link + 1, &readable, nullptr, nullptr, nullptr, &none);
    const ssize_t count = recv(link, &what, sizeof what, MSG_DONTWAIT);
    if (count >= 0 || errno != EAGAIN) return count > 0;
  }
}

void notePendingSignals() {
  // Real-time signals queue.
  constexpr int kMostQueued = 1024;
  sigset_t pending;
  sigpending(&pending);
  for (int signal = 1; signal < kSignalLimit; signal++) {
    if (sigismember(&pending, signal) != 1) continue;
    sigset_t others = allSignals();
    sigdelset(&others, signal);
    // A stop and a continue discard each other, so one may stand in the other's place by now.
    if (stops(signal) || signal == SIGCONT) {
      sigdelset(&others, SIGCONT);
      for (const int stop : kStopSignals) sigdelset(&others, stop);
    }
    for (int left = signal < 32 ? 1 : kMostQueued; left > 0 && isPending(signal); left--) {
      sigsuspend(&others);
    }
  }
}

[[noreturn]] void runWitness(int link, Fd keeper) {
  const pid_t session = getsid(0);
  witnessLink = link;
  for (int signal = 1; signal < kSignalLimit; signal++) handleSignal(signal, noteSignal);
  pid_t group;
  if (!readAll(link, &group, sizeof group) || setpgid(0, group) == -1) fail(link);
  writeAll(keeper.get(), "", 1);
  keeper.reset();
  sendNote(link, {Note::kWitnessReady, 0, getpid()});

  for (Ask what; awaitAsk(link, what);) {
    if (what == Ask::kLeave) _exit(0);
    // This changes nothing, but waits for the lock that Linux holds while it signals a group,
    // member by member.
    setpgid(0, group);
    notePendingSignals();
    sendNote(link, {Note::kSynced});
  }
  // The supervisor was killed, and the test process may have been too.
  endSession(session);
  // OpenBSD lists no process of a session that has lost its leader.
  if (group > 1) kill(-group, SIGKILL);
  _exit(0);
}

// Returns once the witness is in the job's group. While a child shares the caller's group, setsid
// deadlocks the whole of gVisor, and on macOS it races with the child's setpgid.
pid_t startWitness(int link) {
  Fd joined, farEnd;
  const pid_t witness = openPair(joined, farEnd) ? fork() : -1;
  if (witness == -1) fail(link);
  if (witness == 0) {
    joined.reset();
    runWitness(link, std::move(farEnd));
  }
  farEnd.reset();
  if (char sign; readAll(joined.get(), &sign, 1)) return witness;
  waitpid(witness, nullptr, 0);
  sendNote(link, {Note::kWitnessGone});
  _exit(1);
}

}  // namespace

void runKeeper(int link, pid_t program) {
  const pid_t witness = startWitness(link);
  if (setsid() == -1) fail(link);
  sendNote(link, {Note::kKeeperReady});

  listenToChildren();
  int status;
  bool programStopped = false;
  for (pid_t child; (child = takeChange(status, {program, witness})) != -1;) {
    if (child == 0) {
      awaitChange(programStopped);
    } else if (child != witness) {
      programStopped = WIFSTOPPED(status);
      sendNote(link, {Note::kProgramStatus, status});
    } else if (WIFSTOPPED(status)) {
      sendNote(link, {Note::kWitnessStopped});
      kill(witness, SIGCONT);
    } else if (!WIFCONTINUED(status)) {
      sendNote(link, {Note::kWitnessGone});
    }
  }
  _exit(0);
}

void ask(int link, Ask what) { writeAll(link, &what, sizeof what); }

pid_t callWitness(int link, pid_t group) {
  pid_t witness = -1;
  writeAll(link, &group, sizeof group);
  for (int ready = 0; ready < 2;) {
    Note note = {Note::kWitnessGone};
    readAll(link, &note, sizeof note);
    if (note.kind == Note::kFailed || note.kind == Note::kWitnessGone) {
      errno = note.kind == Note::kFailed ? note.code : ECHILD;
      return -1;
    }
    if (note.kind == Note::kWitnessReady) witness = note.pid;
    if (note.kind == Note::kWitnessReady || note.kind == Note::kKeeperReady) ready++;
  }
  return witness;
}

void collectKeeper(pid_t keeper, int link) {
  // Its last note needs room on the link.
  char notes[4096];
  while (uninterrupted([&] { return read(link, notes, sizeof notes); }) > 0) continue;
  uninterrupted([&] { return waitpid(keeper, nullptr, 0); });
}

}  // namespace ttysig
