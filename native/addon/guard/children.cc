#include "children.h"

namespace ttysig {
namespace {

// How long children get after `fg`, in ms. A slower one sets its modes and draws after us, so its
// modes and its screen are still the ones that stay.
constexpr int kWait = 100;

}  // namespace

void Children::setClaim(Claim claim) {
  claim_ = claim;
  if (claim == Claim::kNone) turn_ = Turn::kOurs;
  if (claim == Claim::kCertain || turn_ != Turn::kTheirs) return;
  // The child that had the terminal may be gone. The next look at the modes shows whether it is.
  turn_ = line_.lent() ? Turn::kWaiting : Turn::kOurs;
  stopWaiting();
}

bool Children::haveTerminal() {
  if (claim_ == Claim::kNone) return false;
  if (line_.lent() ? turn_ == Turn::kWaiting && line_.isForeign() : !line_.hasProgramModes()) {
    handOver();
  }
  // While we wait, a child may have taken the terminal and given it back between two of our looks.
  return turn_ == Turn::kTheirs ||
         (line_.lent() ? turn_ == Turn::kWaiting : claim_ == Claim::kCertain);
}

bool Children::haveTerminalAfterStop() const {
  return claim_ == Claim::kCertain || (claim_ != Claim::kNone && line_.isForeign());
}

void Children::noteStop() {
  if (turn_ != Turn::kTheirs) turn_ = claim_ >= Claim::kPossible ? Turn::kStopped : Turn::kOurs;
}

bool Children::keepTerminal() {
  if (turn_ == Turn::kStopped) {
    turn_ = Turn::kWaiting;
    waitUntil_ = Deadline(kWait);
  }
  if (turn_ == Turn::kWaiting && line_.isForeign()) handOver();
  if (turn_ == Turn::kWaiting && waitUntil_.left() == 0) turn_ = Turn::kOurs;
  return turn_ != Turn::kOurs;
}

void Children::stopWaiting() {
  if (turn_ == Turn::kStopped) turn_ = Turn::kWaiting;
  waitUntil_ = Deadline(0);
}

bool Children::takeHadTerminal() {
  return std::exchange(hadTerminal_, false) || claim_ == Claim::kCertain;
}

void Children::handOver() {
  turn_ = Turn::kTheirs;
  hadTerminal_ = true;
}

}  // namespace ttysig
