#include "../../base/platform.h"

#if TTYSIG_LINUX

#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include <cstdlib>
#include <cstring>

#include "../../base/clock.h"
#include "../../base/processes/procfs.h"
#include "../../base/signals.h"
#include "send_queue.h"
#include "tracer.h"

namespace ttysig {
namespace {

// How many stops are dealt with between two looks at the link.
constexpr int kBatch = 4096;
// The longest wait, in ms, for a process to take a signal that is pending.
constexpr int kTakingTime = 200;

void* asData(long value) { return reinterpret_cast<void*>(value); }

// A line of /proc/PID/status, or 0.
unsigned long long statusOf(pid_t thread, const char* name, int base) {
  char text[4096];
  text[readProcFile(thread, "status", text, sizeof text - 1)] = '\0';
  const char* const line = strstr(text, name);
  return line ? strtoull(line + strlen(name), nullptr, base) : 0;
}

pid_t processOf(pid_t thread) {
  const pid_t leader = leadsProcess(thread) ? 0 : statusOf(thread, "\nTgid:", 10);
  return leader ? leader : thread;
}

bool isAboutToTake(const Process& process, int signal) {
  return process.state == ProcessState::kBusy &&
         (statusOf(process.pid, "\nShdPnd:", 16) & ~statusOf(process.pid, "\nSigBlk:", 16)) >>
                 (signal - 1) &
             1;
}

// A key's signal reaches a wrapper and its child at once, and one that the wrapper relays would
// merge with it whenever the child is slow to be scheduled. So no process goes on with such a
// signal until the others have taken theirs.
void awaitOtherReceivers(pid_t session, pid_t supervisor, int signal) {
  awaitGroupSignals();
  pollUntil(kTakingTime, [&] {
    bool pending = false;
    forEachInSession(session, {supervisor},
                     [&](const Process& process) { pending |= isAboutToTake(process, signal); });
    return !pending;
  });
}

// gVisor lets a process be seized, and then reports each stop as a death.
bool stopsAreReported(pid_t program) {
  siginfo_t info = {};
  if (ptrace(PTRACE_INTERRUPT, program, nullptr, nullptr) == -1 ||
      waitid(P_PID, program, &info, WEXITED | WSTOPPED | WNOWAIT | __WALL) == -1) {
    return false;
  }
  if (info.si_code == CLD_TRAPPED) return true;
  ptrace(PTRACE_DETACH, program, nullptr, nullptr);
  errno = ENOSYS;
  return false;
}

class Tracer {
 public:
  Tracer(int link, StoppedThreads& stopped, bool descendants)
      : link_(link), descendants_(descendants), stopped_(stopped) {}

  // Returns when the link closes. The job then runs on untraced.
  void run() {
    const sigset_t children = onlySignal(SIGCHLD);
    const Fd changes(signalfd(-1, &children, SFD_NONBLOCK));
    pid_t program;
    if (!readAll(link_, &program, sizeof program)) return;
    const long options = PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK | PTRACE_O_TRACECLONE;
    const bool seized = changes && setsid() != -1 &&
                        ptrace(PTRACE_SEIZE, program, nullptr, asData(options)) == 0 &&
                        stopsAreReported(program);
    queue_.add(seized ? 0 : errno);

    for (bool more = false; queue_.send(link_);) {
      pollfd fds[] = {{link_, static_cast<short>(queue_.empty() ? POLLIN : POLLIN | POLLOUT), 0},
                      {queue_.full() ? -1 : changes.get(), POLLIN, 0}};
      poll(fds, 2, more && !queue_.full() ? 0 : -1);
      signalfd_siginfo taken;
      const bool asked = fds[0].revents & ~POLLOUT;
      if (char request; asked && !readAll(link_, &request, 1)) return;
      more |= read(changes.get(), &taken, sizeof taken) > 0;
      if (!queue_.full()) more = serveJob();
      if (asked) send(ReportType::kDone);
    }
  }

 private:
  // Returns whether more may be waiting.
  bool serveJob() {
    for (int count = 0; count < kBatch; count++) {
      // First only a look, since nothing can be learnt of a thread that has been collected.
      siginfo_t info = {};
      waitid(P_ALL, 0, &info, WEXITED | WSTOPPED | WNOHANG | WNOWAIT | __WALL);
      const pid_t thread = info.si_pid;
      if (thread == 0) return false;
      const bool ended =
          info.si_code == CLD_EXITED || info.si_code == CLD_KILLED || info.si_code == CLD_DUMPED;
      if (ended) onEnd(thread, info.si_code == CLD_EXITED ? 0 : info.si_status);
      // A thread that has been killed since its stop is left for the next round.
      info = {};
      waitid(P_PID, thread, &info, (ended ? WEXITED : WSTOPPED) | WNOHANG | __WALL);
      if (!ended && info.si_pid == thread)
        onStop(thread, info.si_status & 0xff, info.si_status >> 8);
    }
    return true;
  }

  void onEnd(pid_t thread, int signal) {
    noteStopped(thread, false);
    if (!leadsProcess(thread) || !isInJob(thread)) return;
    // The one signal that reaches a process without a stop: ptrace(2), "Signal-delivery-stop".
    if (signal == SIGKILL)
      send(ReportType::kDelivery, SIGKILL, static_cast<int32_t>(Origin::kUnknown), 0, thread);
    send(ReportType::kDeath, thread, signal);
  }

  void onStop(pid_t thread, int signal, int event) {
    const bool groupStop = event == PTRACE_EVENT_STOP && signal != SIGTRAP;
    noteStopped(thread, groupStop);
    if (event == 0) noteDelivery(thread, signal);
    if (groupStop) {
      // It stays stopped, and a SIGCONT wakes it as usual: ptrace(2), "Group-stop".
      ptrace(PTRACE_LISTEN, thread, nullptr, nullptr);
    } else {
      ptrace(PTRACE_CONT, thread, nullptr, asData(event == 0 ? signal : 0));
    }
  }

  void noteStopped(pid_t thread, bool stopped) {
    if (stopped_.has(thread) == stopped) return;
    stopped_.toggle(thread);
    send(ReportType::kGroupStop, thread, stopped);
  }

  void noteDelivery(pid_t thread, int signal) {
    if (!isInJob(thread)) return;
    if (signal == SIGINT || signal == SIGQUIT) awaitOtherReceivers(session_, supervisor_, signal);
    const pid_t process = processOf(thread);
    Origin origin = Origin::kUnknown;
    siginfo_t info;
    if (ptrace(PTRACE_GETSIGINFO, thread, nullptr, &info) == 0) {
      const bool sent =
          info.si_code == SI_USER || info.si_code == SI_TKILL || info.si_code == SI_QUEUE;
      // The kernel sends SIGPIPE and SIGXFSZ in the writer's name.
      const bool own = (signal == SIGPIPE || signal == SIGXFSZ) && info.si_code == SI_USER &&
                       info.si_pid == process;
      origin = !sent || own                 ? Origin::kKernel
               : info.si_pid == supervisor_ ? Origin::kHarness
                                            : Origin::kProcess;
    }
    const pid_t sender = origin == Origin::kProcess ? info.si_pid : 0;
    send(ReportType::kDelivery, signal, static_cast<int32_t>(origin), sender, process);
  }

  void send(ReportType type, int32_t a = 0, int32_t b = 0, int32_t c = 0, int32_t d = 0) {
    queue_.add(Header{static_cast<int32_t>(type), 0, a, b, c, d});
  }

  bool isInJob(pid_t thread) const { return descendants_ || getsid(thread) == session_; }

  const int link_;
  const bool descendants_;
  const pid_t supervisor_ = getppid();
  const pid_t session_ = getsid(0);
  StoppedThreads& stopped_;
  SendQueue queue_;
};

}  // namespace

void runTracer(int link, StoppedThreads& stopped, bool descendants) {
  Tracer(link, stopped, descendants).run();
  _exit(0);
}

bool attachTracer(int link, pid_t tracer) {
  // A thread's process is known only from /proc.
  if (!procIsOurs()) {
    errno = ENOENT;
    return false;
  }
  // Under Yama, only an ancestor may trace without this: prctl(2). It fails without Yama.
  prctl(PR_SET_PTRACER, tracer, 0, 0, 0);
  const pid_t self = getpid();
  int answer = ECHILD;
  writeAll(link, &self, sizeof self);
  readAll(link, &answer, sizeof answer);
  errno = answer;
  return answer == 0;
}

}  // namespace ttysig

#endif
