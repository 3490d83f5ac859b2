#include "foreground_recorder.h"

#include "../../base/signals.h"
#include "system.h"

namespace ttysig {

ForegroundRecorder::ForegroundRecorder(pid_t group) : group_(group) {
  Fd farLink;
  if (group <= 1 || !openPair(link_, farLink)) return;
  const ScopedMask blocked(SIG_BLOCK, allSignals());
  recorderParent_ = fork();
  if (recorderParent_ == 0) {
    link_.reset();
    runRecorderParent(farLink.get());
  }
  farLink.reset();
  joined_ = recorderParent_ != -1 && attachRecorder(link_.get(), group) != -1;
}

ForegroundRecorder::~ForegroundRecorder() {
  if (recorderParent_ == -1) return;
  sendRequest(link_.get(), RecorderRequest::kLeave);
  collectRecorderParent(recorderParent_, link_.get());
}

uint32_t ForegroundRecorder::sync(uint32_t signals) {
  if (joined_) sendRequest(link_.get(), RecorderRequest::kSync);
  for (RecorderMessage message = {RecorderMessage::kSignal};
       joined_ && message.kind != RecorderMessage::kSynced;) {
    joined_ = readAll(link_.get(), &message, sizeof message) &&
              message.kind != RecorderMessage::kRecorderGone;
    if (!joined_ || message.kind != RecorderMessage::kSignal || message.signal >= 32) continue;
    const Origin origin = originOf(message.code, message.pid);
    // What processes send comes at any time, so we would see it only by chance.
    if (origin == Origin::kProcess || !(signals >> message.signal & 1)) continue;
    raised_ |= 1U << message.signal;
    report(ReportType::kSignal, message.signal, static_cast<int32_t>(origin), 0, group_);
  }
  return raised_;
}

}  // namespace ttysig
