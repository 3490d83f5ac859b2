#include "job.h"

#include "../../base/processes/table.h"
#include "children.h"

namespace ttysig {
namespace {

// A survivor can leave the session without ending, and no event tells of that.
constexpr int kSearchInterval = 100;
// How long the rest of a group may stay busy after its leader has stopped.
constexpr int kStopGrace = 250;
// How long the program may outlive the recorder if one SIGKILL hit both.
constexpr int kKillGrace = 1000;

bool isStopped(pid_t pid) {
  Process process;
  return readProcess(pid, process) && process.state == ProcessState::kStopped;
}

}  // namespace

Helper Job::lostHelper() const {
  if (reaper_.lost()) return Helper::kReaper;
  return tracerLink_.lost() ? Helper::kTracer : Helper::kRecorder;
}

pid_t Job::foreground() const {
  if (!relay_.open()) return 0;
  if (!leads()) return std::max(tcgetpgrp(kSlave), 0);
  // A leader can pass the terminal to another session, and then only the master tells us. If no
  // one has it, FreeBSD gives a number that is no group's.
  const pid_t group = tcgetpgrp(kMaster);
  return groupExists(group) ? group : 0;
}

pid_t Job::otherForeground() const {
  const pid_t group = foreground();
  return group > 1 && group != program_ && group != getpid() ? group : 0;
}

bool Job::wait(int timeout, int other, bool forRoom) {
  // A sync may have read one, and then nothing is left to wake the poll.
  if (recorderLink_.hasStatus()) collect();
  const bool ready = pollOnce(timeout, other, forRoom);
  checkRecorderDeath();
  return ready;
}

void Job::sync() {
  syncSignals();
  collect();
  checkRecorderDeath();
  relay_.drain();
}

void Job::signal(int signal, bool group, bool isSynced) {
  collect();
  // Only the recorder's membership keeps the group's id from being reused.
  if (group && !finished_ && recorderLink_.alive()) {
    recorderMayDie_ |= signal == SIGKILL;
    recorderLink_.signalGroup(signal, isSynced);
  } else if (state_ != State::kExited && program_ > 1) {
    kill(program_, signal);
  }
  // waitpid forgets a continue if the program stops again at once.
  if (signal == SIGCONT) markContinued();
  // The recorder parent's message about its effect may have been read along with the recorder's.
  collect();
}

int Job::resume(bool foreground) {
  collect();
  if (state_ == State::kExited) return ESRCH;
  if (!relay_.open()) return EIO;
  if (tcsetpgrp(kSlave, foreground ? program_ : getpid()) == -1) return errno;
  // Even to a job that runs, so that a stop which is still on its way is called off.
  signal(SIGCONT, true);
  return 0;
}

int Job::hangUp() {
  if (!relay_.open()) return 0;
  sync();
  const pid_t other = otherForeground();
  report(ReportType::kHungUp);
  relay_.close();
  // No shell stands in between, so what the kernel sends is all.
  if (leads()) return 0;
  // With no wait in between, in which the program could end over its dead terminal first.
  signal(SIGHUP, true, true);
  if (state_ == State::kStopped) signal(SIGCONT, true);
  // As the kernel does to the foreground group when the shell has gone: exit(3).
  if (other > 1) kill(-other, SIGHUP);
  return 0;
}

bool Job::pollOnce(int timeout, int other, bool forRoom) {
  const bool searching = state_ == State::kExited && !finished_;
  if (searching && (timeout < 0 || timeout > nextSearch_.left())) timeout = nextSearch_.left();
  const bool looking = kContinuePoll > 0 && state_ == State::kStopped;
  if (looking && (timeout < 0 || timeout > kContinuePoll)) timeout = kContinuePoll;
  const short masterEvents = forRoom ? POLLIN | POLLOUT : POLLIN;
  Pipes& pipes = started_.pipes;
  pollfd fds[] = {{relay_.open() ? kMaster : -1, masterEvents, 0},
                  {recorderLink_.fd(), POLLIN, 0},
                  {childChanged_, POLLIN, 0},
                  {survivorExit_.get(), POLLIN, 0},
                  {tracerLink_.fd(), POLLIN, 0},
                  {reaper_.fd(), POLLIN, 0},
                  {pipes.ours[STDIN_FILENO].get(), POLLOUT, 0},
                  {pipes.ours[STDOUT_FILENO].get(), POLLIN, 0},
                  {pipes.ours[STDERR_FILENO].get(), POLLIN, 0},
                  {other, POLLIN, 0}};
  const auto& [master, link, child, survivor, traced, reaper, in, out, err, extra] = fds;
  uninterrupted([&] { return poll(fds, sizeof fds / sizeof *fds, timeout); });

  // First, since passing output on reads this link too.
  if (traced.revents) tracerLink_.receive();
  if (master.revents & ~POLLOUT) relay_.forward();
  if (in.revents) pipes.feed();
  if (out.revents) relay_.forward(STDOUT_FILENO);
  if (err.revents) relay_.forward(STDERR_FILENO);
  if (link.revents) recorderLink_.receive();
  if (child.revents) {
    char wakeUps[64];
    if (read(childChanged_, wakeUps, sizeof wakeUps) < 0) return false;
  }
  if (link.revents || child.revents || reaper.revents || looking) collect();
  if (searching && (survivor.revents || nextSearch_.left() == 0)) findSurvivor();
  return extra.revents != 0;
}

void Job::syncSignals() {
  recorderLink_.sync();
  tracerLink_.sync();
}

void Job::collect() {
  for (int status;;) {
    if (recorderLink_.takeStatus(status) || reaper_.takeStatus(status)) {
      apply(status);
      continue;
    }
    const pid_t child =
        takeChange(status, {state_ == State::kExited ? 0 : program_, recorderParent_});
    if (child <= 0) return;
    if (child == program_) apply(status);
    if (child == recorderParent_ && WIFSIGNALED(status)) lost_ = true;
  }
}

void Job::apply(int status) {
  if (WIFCONTINUED(status)) {
    // macOS can tell of an earlier continue after the stop that followed it.
    if (state_ != State::kStopped || (!tracerLink_.on() && isStopped(program_))) return;
    syncSignals();
    markContinued();
    return;
  }
  if (WIFSTOPPED(status) && kLateReaderStopsTwice) awaitRestOfGroup();
  const bool takesTerminal = relay_.open() && !leads();
  if (kStoppedReaderSignals && takesTerminal && WIFSTOPPED(status) && foreground() == program_)
    recorderLink_.leaveOut(SIGTTIN);
  if (takesTerminal) tcsetpgrp(kSlave, getpid());
  if (WIFSTOPPED(status)) awaitRestOfGroup();
  // The signal and the last output come before the event that they led to.
  syncSignals();
  recorderLink_.leaveOut(0);
  relay_.drain();
  if (WIFSTOPPED(status)) {
    markContinued();
    state_ = State::kStopped;
    report(ReportType::kStopped, WSTOPSIG(status));
    return;
  }
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (signal == SIGKILL && !recorderLink_.alive() && !std::exchange(recorderMayDie_, true)) {
    report(ReportType::kSignal, SIGKILL, static_cast<int32_t>(Origin::kUnknown));
  }
  state_ = State::kExited;
  report(ReportType::kExited, signal ? 0 : WEXITSTATUS(status), signal,
         signal && WCOREDUMP(status));
  if (kRevokesTerminal && leads() && relay_.open()) {
    report(ReportType::kHungUp);
    relay_.close();
  }
  findSurvivor();
}

void Job::markContinued() {
  if (state_ != State::kStopped) return;
  state_ = State::kRunning;
  report(ReportType::kContinued);
}

// A wrapper stops at once, while its child still runs a SIGTSTP handler. A test that continued the
// job in that moment, as no person could, would see the child stop afterwards and hang. Only a
// parent is told of a stop, so this has to poll.
void Job::awaitRestOfGroup() {
  for (const Deadline deadline(kStopGrace); deadline.left() > 0; poll(nullptr, 0, 1)) {
    bool busy = false;
    const pid_t known = kStoppedReaderSignals ? 0 : program_;
    forEachInSession(session_, {getpid(), known, recorder_}, [&](const Process& process) {
      const bool held = process.isStopping ||
                        (process.state == ProcessState::kStopped && tracerLink_.holds(process.pid));
      busy |= process.pgid == program_ && (held || process.state == ProcessState::kBusy);
    });
    if (!busy) return;
    relay_.drain();
  }
}

void Job::findSurvivor() {
  pid_t survivor = 0;
  pid_t outsider = 0;
  bool asleep = true;
  const auto note = [&](const Process& process) {
    if (process.state == ProcessState::kDead) return;
    // One that has just ended counts as a member, so that the next search comes soon.
    const pid_t session = descendants_ ? getsid(process.pid) : session_;
    const bool inside = session == session_ || session == -1;
    (inside ? survivor : outsider) = process.pid;
    asleep &= !inside || process.state == ProcessState::kAsleep;
  };
  const int error =
      descendants_
          ? forEachDescendant(reaper_.pid(),
                              {getpid(), recorder_, recorderParent_, tracerLink_.tracer()}, note)
          : forEachInSession(session_, {getpid(), recorder_}, note);
  if (survivor && asleep) reportSurvivors();
  if (!survivor && outsider) {
    reportSessionEmpty();
    survivor = outsider;
  }
  survivorExit_ = survivor ? watchExit(survivor) : Fd();
  nextSearch_ = Deadline(survivorExit_ ? kSearchInterval : kSearchInterval / 10);
  if (survivor || error < 0) return;
  // Had the reaper been killed, the search would have found no one.
  if (int none; reaper_.takeStatus(none) || reaper_.lost()) return;
  syncSignals();
  relay_.drain();
  finished_ = recorderMayDie_ = true;
  if (recorderLink_.alive()) kill(recorder_, SIGKILL);
  report(ReportType::kFinished);
}

void Job::reportSessionEmpty() {
  if (std::exchange(sessionEmpty_, true)) return;
  syncSignals();
  relay_.drain();
  report(ReportType::kSessionEmpty);
}

// Survivors that sleep through a search interval are not just slow to die of the program's signal.
// The test process may look too late to see them.
void Job::reportSurvivors() {
  if (sleep_ == Sleep::kNotSeen) {
    sleep_ = Sleep::kSeen;
    sleepDeadline_ = Deadline(kSearchInterval);
  } else if (sleep_ == Sleep::kSeen && sleepDeadline_.left() == 0) {
    sleep_ = Sleep::kReported;
    forEachInSession(session_, {getpid(), recorder_}, [](const Process& process) {
      if (process.state != ProcessState::kDead) report(ReportType::kSurvivor, process.pid);
    });
  }
}

// A SIGKILL to the whole group is a result like any other. One to the recorder alone is a loss.
void Job::checkRecorderDeath() {
  if (recorderLink_.alive() || recorderMayDie_) return;
  const Deadline deadline(kKillGrace);
  while (state_ != State::kExited && deadline.left() > 0) pollOnce(deadline.left(), -1, false);
  lost_ |= !recorderMayDie_;
}

}  // namespace ttysig
