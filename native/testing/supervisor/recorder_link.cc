#include "recorder_link.h"

#include <algorithm>

namespace ttysig {

RecorderLink::RecorderLink(StartedJob& started)
    : link_(started.link), group_(started.program), recorderParent_(started.recorderParent) {}

void RecorderLink::receive() {
  RecorderMessage message = {};
  if (!readAll(link_.get(), &message, sizeof message)) {
    link_.reset();
    alive_ = false;
    return;
  }
  switch (message.kind) {
    case RecorderMessage::kSignal:
      // OpenBSD may name no sender.
      if (message.signal == SIGCONT && std::exchange(parentWillContinue_, false) &&
          (message.pid == recorderParent_ || message.pid == 0)) {
        break;
      }
      if (message.pid != recorderParent_ && message.signal != leftOut_)
        reportSignal(message.signal, originOf(message.code, message.pid), message.pid);
      break;
    case RecorderMessage::kRecorderStopped:
      parentWillContinue_ = true;
      reportSignal(SIGSTOP, Origin::kProcess, 0);
      break;
    case RecorderMessage::kSynced:
      synced_ = true;
      break;
    case RecorderMessage::kRecorderGone:
      alive_ = false;
      break;
    case RecorderMessage::kProgramStatus:
      // If a storm of stops fills the queue, the latest status is the one that matters.
      if (statusCount_ < kMaxStatuses) statusCount_++;
      statuses_[statusCount_ - 1] = message.code;
      break;
    default:
      break;
  }
}

void RecorderLink::sync() {
  if (!alive_) return;
  synced_ = false;
  sendRequest(link_.get(), RecorderRequest::kSync);
  while (!synced_ && alive_) receive();
}

void RecorderLink::signalGroup(int signal, bool isSynced) {
  // Before, because SIGCONT and the stop signals discard each other while they are pending.
  if (!isSynced) sync();
  sending_ = signal;
  if (group_ > 1 && kill(-group_, signal) == 0 && signal == SIGKILL) {
    reportSignal(signal, Origin::kHarness, 0);
  }
  sync();
  sending_ = 0;
}

void RecorderLink::leaveOut(int signal) {
  if (signal) sync();
  leftOut_ = signal;
}

bool RecorderLink::takeStatus(int& status) {
  if (statusCount_ == 0) return false;
  status = statuses_[0];
  std::copy(statuses_ + 1, statuses_ + statusCount_, statuses_);
  statusCount_--;
  return true;
}

void RecorderLink::reportSignal(int signal, Origin origin, pid_t sender) {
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
