#include "signal_recorder.h"

#include "../../base/processes/table.h"
#include "children.h"

namespace ttysig {
namespace {

int recorderFd;

void sendMessage(int link, const RecorderMessage& message) {
  // Without the flag, the recorder would record the SIGPIPE of each send to a dead link, for ever.
  uninterrupted([&] { return send(link, &message, sizeof message, MSG_NOSIGNAL); });
}

void recordSignal(int signal, siginfo_t* info, void*) {
  const int saved = errno;
  sendMessage(recorderFd, {RecorderMessage::kSignal, info->si_code, info->si_pid, signal});
  errno = saved;
}

[[noreturn]] void fail(int link) {
  sendMessage(link, {RecorderMessage::kFailed, errno});
  _exit(1);
}

// Signals are let in one at a time. With all of them open, a flood would keep us in the handler for
// ever, and we would neither answer nor notice that the link has closed.
bool awaitRequest(int link, RecorderRequest& what) {
  for (;;) {
    awaitInput(noSignals(), -1, link);
    const ssize_t count = recv(link, &what, sizeof what, MSG_DONTWAIT);
    if (count >= 0 || errno != EAGAIN) return count > 0;
  }
}

void recordPendingSignals() {
  // Real-time signals queue: signal(7).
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

[[noreturn]] void runRecorder(int link, Fd recorderParent) {
  const pid_t session = getsid(0);
  recorderFd = link;
  for (int signal = 1; signal < kSignalLimit; signal++) handleSignal(signal, recordSignal);
  pid_t group;
  if (!readAll(link, &group, sizeof group) || setpgid(0, group) == -1) fail(link);
  writeAll(recorderParent.get(), "", 1);
  recorderParent.reset();
  sendMessage(link, {RecorderMessage::kRecorderReady, 0, getpid()});

  for (RecorderRequest what; awaitRequest(link, what);) {
    if (what == RecorderRequest::kLeave) _exit(0);
    awaitGroupSignals();
    recordPendingSignals();
    sendMessage(link, {RecorderMessage::kSynced});
  }
  // The supervisor was killed, and the test process may have been too.
  endSession(session);
  // OpenBSD lists no process of a session that has lost its leader (KERN_PROC_SESSION).
  if (group > 1) kill(-group, SIGKILL);
  _exit(0);
}

// Returns once the recorder is in the job's group. While a child shares the caller's group, setsid
// deadlocks the whole of gVisor, and on macOS it races with the child's setpgid.
pid_t startRecorder(int link) {
  Fd joined, farEnd;
  const pid_t recorder = openPair(joined, farEnd) ? fork() : -1;
  if (recorder == -1) fail(link);
  if (recorder == 0) {
    joined.reset();
    runRecorder(link, std::move(farEnd));
  }
  farEnd.reset();
  if (char sign; readAll(joined.get(), &sign, 1)) return recorder;
  waitpid(recorder, nullptr, 0);
  sendMessage(link, {RecorderMessage::kRecorderGone});
  _exit(1);
}

}  // namespace

void runRecorderParent(int link, pid_t program) {
  const pid_t recorder = startRecorder(link);
  if (setsid() == -1) fail(link);
  sendMessage(link, {RecorderMessage::kParentReady});

  listenToChildren();
  int status;
  bool programStopped = false;
  for (pid_t child; (child = takeChange(status, {program, recorder})) != -1;) {
    if (child == 0) {
      awaitChange(programStopped);
    } else if (child != recorder) {
      programStopped = WIFSTOPPED(status);
      sendMessage(link, {RecorderMessage::kProgramStatus, status});
    } else if (WIFSTOPPED(status)) {
      sendMessage(link, {RecorderMessage::kRecorderStopped});
      kill(recorder, SIGCONT);
    } else if (!WIFCONTINUED(status)) {
      sendMessage(link, {RecorderMessage::kRecorderGone});
    }
  }
  _exit(0);
}

void sendRequest(int link, RecorderRequest what) { writeAll(link, &what, sizeof what); }

pid_t attachRecorder(int link, pid_t group) {
  pid_t recorder = -1;
  writeAll(link, &group, sizeof group);
  for (int ready = 0; ready < 2;) {
    RecorderMessage message = {RecorderMessage::kRecorderGone};
    readAll(link, &message, sizeof message);
    if (message.kind == RecorderMessage::kRecorderReady) recorder = message.pid, ready++;
    if (message.kind == RecorderMessage::kParentReady) ready++;
    const bool failed = message.kind == RecorderMessage::kFailed;
    if (failed || message.kind == RecorderMessage::kRecorderGone) {
      errno = failed ? message.code : ECHILD;
      return -1;
    }
  }
  return recorder;
}

void collectRecorderParent(pid_t recorderParent, int link) {
  // Its last message needs room on the link.
  char messages[4096];
  while (uninterrupted([&] { return read(link, messages, sizeof messages); }) > 0) continue;
  uninterrupted([&] { return waitpid(recorderParent, nullptr, 0); });
}

}  // namespace ttysig
