#include "visitor.h"

#include "../../base/signals.h"
#include "system.h"

namespace ttysig {

Visitor::Visitor(pid_t group) : group_(group) {
  Fd farLink;
  if (group <= 1 || !openPair(link_, farLink)) return;
  const ScopedMask blocked(SIG_BLOCK, allSignals());
  keeper_ = fork();
  if (keeper_ == 0) {
    link_.reset();
    runKeeper(farLink.get());
  }
  farLink.reset();
  present_ = keeper_ != -1 && callWitness(link_.get(), group) != -1;
}

Visitor::~Visitor() {
  if (keeper_ == -1) return;
  ask(link_.get(), Ask::kLeave);
  collectKeeper(keeper_, link_.get());
}

uint32_t Visitor::sync(uint32_t signals) {
  if (present_) ask(link_.get(), Ask::kSync);
  for (Note note = {Note::kSignal}; present_ && note.kind != Note::kSynced;) {
    present_ = readAll(link_.get(), &note, sizeof note) && note.kind != Note::kWitnessGone;
    if (!present_ || note.kind != Note::kSignal || note.signal >= 32) continue;
    const Origin origin = originOf(note.code, note.pid);
    // What processes send comes at any time, so we would see it only by chance.
    if (origin == Origin::kProcess || !(signals >> note.signal & 1)) continue;
    raised_ |= 1U << note.signal;
    report(ReportType::kSignal, note.signal, static_cast<int32_t>(origin), 0, group_);
  }
  return raised_;
}

}  // namespace ttysig
