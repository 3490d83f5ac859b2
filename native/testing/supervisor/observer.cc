#include "observer.h"

#include <algorithm>

#include "system.h"

namespace ttysig {

Observer::Observer(Launched& launched)
    : link_(launched.link), group_(launched.program), keeper_(launched.keeper) {}

void Observer::receive() {
  Note note = {};
  if (!readAll(link_.get(), &note, sizeof note)) {
    link_.reset();
    witnessAlive_ = false;
    return;
  }
  switch (note.kind) {
    case Note::kSignal:
      // OpenBSD may name no sender.
      if (note.signal == SIGCONT && std::exchange(keeperWillContinue_, false) &&
          (note.pid == keeper_ || note.pid == 0)) {
        break;
      }
      if (note.pid != keeper_) reportSignal(note.signal, originOf(note.code, note.pid), note.pid);
      break;
    case Note::kWitnessStopped:
      keeperWillContinue_ = true;
      reportSignal(SIGSTOP, Origin::kProcess, 0);
      break;
    case Note::kSynced:
      synced_ = true;
      break;
    case Note::kWitnessGone:
      witnessAlive_ = false;
      break;
    case Note::kProgramStatus:
      // If a storm of stops fills the queue, the latest status is the one that matters.
      if (statusCount_ < kMaxStatuses) statusCount_++;
      statuses_[statusCount_ - 1] = note.code;
      break;
    default:
      break;
  }
}

void Observer::sync() {
  if (!witnessAlive_) return;
  synced_ = false;
  ask(link_.get(), Ask::kSync);
  while (!synced_ && witnessAlive_) receive();
}

void Observer::signalGroup(int signal, Backlog backlog) {
  // Before, because SIGCONT and the stop signals discard each other while they are pending.
  if (backlog != kSynced) sync();
  sending_ = signal;
  if (group_ > 1 && kill(-group_, signal) == 0 && signal == SIGKILL) {
    reportSignal(signal, Origin::kHarness, 0);
  }
  sync();
  sending_ = 0;
}

bool Observer::takeStatus(int& status) {
  if (statusCount_ == 0) return false;
  status = statuses_[0];
  std::copy(statuses_ + 1, statuses_ + statusCount_, statuses_);
  statusCount_--;
  return true;
}

void Observer::reportSignal(int signal, Origin origin, pid_t sender) {
  if (signal == sending_ && origin != Origin::kKernel &&
      (origin == Origin::kUnknown || sender == 0 || sender == getpid())) {
    origin = Origin::kHarness;
  }
  if (signal < 32 && (origin == Origin::kKernel || origin == Origin::kUnknown)) {
    raised_ |= 1U << signal;
  }
  report(ReportType::kSignal, signal, static_cast<int32_t>(origin),
         origin == Origin::kProcess ? sender : 0);
}

}  // namespace ttysig
