#include "child_turn.h"

namespace ttysig {
namespace {

// How long children get after `fg`, in ms. A slower one changes the settings and draws after us, so
// its settings and its screen are still the ones that stay.
constexpr int kWait = 100;

}  // namespace

void ChildTurn::setChildUse(ChildUse childUse) {
  childUse_ = childUse;
  if (childUse == ChildUse::kNone) turn_ = Turn::kOurs;
  if (childUse == ChildUse::kCertain || turn_ != Turn::kTheirs) return;
  // The child that had the terminal may be gone. The next read of the settings will show.
  turn_ = termios_.released() ? Turn::kWaiting : Turn::kOurs;
  stopWaiting();
}

bool ChildTurn::haveTerminal() {
  if (childUse_ == ChildUse::kNone) return false;
  if (termios_.released() ? turn_ == Turn::kWaiting && termios_.isForeign()
                          : !termios_.hasProgramTermios()) {
    handOver();
  }
  // While we wait, a child may have taken the terminal and given it back between two of our polls.
  return turn_ == Turn::kTheirs ||
         (termios_.released() ? turn_ == Turn::kWaiting : childUse_ == ChildUse::kCertain);
}

bool ChildTurn::haveTerminalAfterStop() const {
  return childUse_ == ChildUse::kCertain || (childUse_ != ChildUse::kNone && termios_.isForeign());
}

void ChildTurn::noteStop() {
  if (turn_ != Turn::kTheirs)
    turn_ = childUse_ >= ChildUse::kPossible ? Turn::kStopped : Turn::kOurs;
}

bool ChildTurn::keepTerminal() {
  if (turn_ == Turn::kStopped) {
    turn_ = Turn::kWaiting;
    waitUntil_ = Deadline(kWait);
  }
  if (turn_ == Turn::kWaiting && termios_.isForeign()) handOver();
  if (turn_ == Turn::kWaiting && waitUntil_.left() == 0) turn_ = Turn::kOurs;
  return turn_ != Turn::kOurs;
}

void ChildTurn::stopWaiting() {
  if (turn_ == Turn::kStopped) turn_ = Turn::kWaiting;
  waitUntil_ = Deadline(0);
}

bool ChildTurn::takeHadTerminal() {
  return std::exchange(hadTerminal_, false) || childUse_ == ChildUse::kCertain;
}

void ChildTurn::handOver() {
  turn_ = Turn::kTheirs;
  hadTerminal_ = true;
}

}  // namespace ttysig
