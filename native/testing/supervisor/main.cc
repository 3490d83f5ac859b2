// The supervisor stands in for the shell of one job, and serves the test process until the channel
// closes.
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "../../base/processes/table.h"
#include "../../base/signals.h"
#include "foreground_recorder.h"
#include "job.h"
#include "system.h"

namespace ttysig {
namespace {

#ifdef SIGINFO
constexpr uint32_t kStatusBit = 1U << SIGINFO;
#else
constexpr uint32_t kStatusBit = 0;
#endif
constexpr uint32_t kKeySignals = 1U << SIGINT | 1U << SIGQUIT | 1U << SIGTSTP | kStatusBit;

// How long to wait for a sign of a key, in ms, when no call can wait for the key itself.
constexpr int kSignalTimeout = 2000;
constexpr int kDataTimeout = 50;

int childWaker;

void wakeOnChild(int, siginfo_t*, void*) {
  const int saved = errno;
  writeAll(childWaker, "", 1);
  errno = saved;
}

int unreadInput() {
  int count = 0;
  ioctl(kSlave, FIONREAD, &count);
  return count;
}

class Server {
 public:
  Server(Job& job, Relay& relay) : job_(job), relay_(relay) {}

  void run() {
    while (!job_.lost()) {
      const bool requested = job_.wait(-1, kChannel, typing_);
      if (requested && !serve()) return;
      if (typing_) type();
    }
    report(ReportType::kLost, static_cast<int32_t>(job_.lostHelper()));
  }

 private:
  bool serve() {
    Header request;
    if (!readAll(kChannel, &request, sizeof request)) return false;
    switch (static_cast<Request>(request.type)) {
      case Request::kKill:
        job_.signal(request.a, request.b);
        return true;
      case Request::kWrite:
      case Request::kPress:
        input_ = request;
        typing_ = true;
        return relay_.acceptInput(request.size);
      case Request::kForeground:
        return answer(request, job_.resume(true));
      case Request::kBackground:
        return answer(request, job_.resume(false));
      case Request::kHangUp:
        return answer(request, job_.hangUp());
      case Request::kSync:
        inputProcessed();
        job_.sync();
        return answer(request, 0, typing_);
      default:
        return false;
    }
  }

  bool answer(const Header& request, int error, uint32_t result = 0) {
    if (!job_.lost())
      report(ReportType::kDone, request.a, error, static_cast<int32_t>(result), job_.foreground());
    return true;
  }

  void type() {
    uint32_t raised = 0;
    const int error =
        static_cast<Request>(input_.type) == Request::kPress ? press(raised) : write();
    if (error == EAGAIN && !job_.finished()) return;
    typing_ = false;
    answer(input_, error, raised);
  }

  int write() {
    ForegroundRecorder otherRecorder(input_.b ? job_.otherForeground() : 0);
    const int error = relay_.type();
    // So that settings changed after the write do not apply to it.
    if (!error) inputProcessed();
    otherRecorder.sync(kKeySignals);
    return error;
  }

  int press(uint32_t& raised) {
    RecorderLink& recorderLink = job_.recorderLink();
    const bool idle = inputProcessed();
    const int unread = idle ? 0 : unreadInput();
    recorderLink.sync();
    recorderLink.takeRaised();
    const pid_t other = job_.otherForeground();
    ForegroundRecorder otherRecorder(other);
    // No process of ours can join a group in another session.
    if (input_.b && job_.leads() && !otherRecorder && groupExists(other)) {
      raised = kUnobservable;
      return 0;
    }
    if (const int error = relay_.type()) return error;
    // If the terminal was idle, the key is processed by now: either the barrier held, or there is
    // something to read, which can only be the key. Otherwise wait for a sign of it.
    // More to read is no sign of a signal key: it may come from an earlier write.
    const bool shouldSignal = input_.b && (otherRecorder || job_.inForeground());
    const Deadline deadline(shouldSignal ? kSignalTimeout : kDataTimeout);
    while (!inputProcessed() && !idle && !recorderLink.anyRaised(kKeySignals) &&
           !otherRecorder.sync(kKeySignals) && (shouldSignal || unreadInput() <= unread) &&
           deadline.left() > 0 && !job_.lost()) {
      job_.wait(1);
    }
    raised = otherRecorder.sync(kKeySignals);
    job_.sync();
    raised |= recorderLink.takeRaised() & kKeySignals;
    return 0;
  }

  Job& job_;
  Relay& relay_;
  Header input_ = {};
  bool typing_ = false;
};

// Runs the job until the channel closes. Returns whether the job is known to be empty.
bool supervise(StartedJob& started, Relay& relay) {
  Fd childChanged, waker;
  if (!startJob(started) || !openPair(childChanged, waker)) return false;
  setNonBlocking(waker.get());
  childWaker = waker.get();
  handleSignal(SIGCHLD, wakeOnChild);
  // The program may have ended already, and the BSDs discard a SIGCHLD that has no handler
  // (xnu's psignal_internal).
  wakeOnChild(SIGCHLD, nullptr, nullptr);
  // The others stay blocked: keys reach us while the job is not in the foreground, and so do
  // SIGTTOU and SIGHUP.
  const ScopedMask children(SIG_UNBLOCK, onlySignal(SIGCHLD));
  const ScopedMask termination(SIG_UNBLOCK, onlySignal(SIGTERM));
  Job job(started, relay, childChanged.get());
  Server(job, relay).run();
  return job.finished();
}

// The recorder parent ends once its children have. Any other child is dead, or outside the session.
void collectChildren(const StartedJob& started) {
  if (started.recorderParent > 0) collectRecorderParent(started.recorderParent, started.link.get());
  while (waitpid(-1, nullptr, WNOHANG) > 0) continue;
}

}  // namespace
}  // namespace ttysig

int main() {
  using namespace ttysig;
  closeDescriptorsFrom(kSlave + 1);
  resetSignals();
  noteSessionStart();
  // This holds the link open to the end, or the recorder would take us for dead.
  StartedJob started;
  Relay relay(started.tracerLink, started.pipes);
  const bool empty = supervise(started, relay);
  relay.drain();
  // A program that leads, before the hang-up can tell it of its end. While we are in its session,
  // no other process can get its pid.
  const bool leaderKilled = !empty && started.session != getpid() && started.session > 1 &&
                            kill(started.session, SIGKILL) == 0;
  // First, because on macOS and the BSDs a process cannot exit while its output waits to be read
  // (xnu's proc_exit).
  relay.close();
  // Before the job is killed: the dead are not gone until their tracer has seen them.
  started.tracerLink.end();
  if (!empty) {
    adoptOrphans();
    // Those that the reaper has adopted are out of reach if it was killed, but not the others.
    if (started.reaper.lost() && started.flags & StartFlag::kDescendants) endDescendants(getpid());
    endSession(started.session);
    // The reaper would wait for it, but may have been killed.
    if (leaderKilled) awaitKilled(started.session);
  }
  collectChildren(started);
  report(ReportType::kEnded);
  return 0;
}
