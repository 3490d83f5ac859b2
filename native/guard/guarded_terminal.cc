#include "guarded_terminal.h"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>

namespace ttysig {
namespace {

// How long after we have reacquired the terminal a SIGCONT may be that of the same `fg`, in ms.
constexpr int kContinueGrace = 1000;

}  // namespace

bool sameTerminal(int one, int other) {
  struct stat first, second;
  if (fstat(other, &second) == -1 || !S_ISCHR(second.st_mode) || fstat(one, &first) == -1) {
    return false;
  }
  // /dev/tty is a device of its own.
  return (first.st_dev == second.st_dev && first.st_rdev == second.st_rdev) ||
         (isControlling(one) && isControlling(other));
}

int GuardedTerminal::add(std::list<Guard>& source, RawMode raw, const Termios& cooked,
                         Termios& taken) {
  Guard& guard = source.front();
  if (guards_.empty()) {
    released_ = continueDue_ = !inForeground();
    if (const int error = termios_.start(released_)) return error;
  }
  followForeground();
  termios_.noteRawMode(raw, cooked);
  if (const int result = termios_.add(guard, taken)) return result;
  if (termios_.inRawMode()) guard.flags |= GuardFlag::kOverRawMode;
  guards_.splice(guards_.end(), source);
  termios_.refresh();
  screen_.want(guard.enter);
  if (released_) return 0;
  enter(guard);
  showWanted();
  if (guard.flags & GuardFlag::kLoan) release();
  return 0;
}

void GuardedTerminal::remove(int id, std::list<Guard>& sink) {
  const auto guard =
      std::find_if(guards_.begin(), guards_.end(), [&](const Guard& one) { return one.id == id; });
  if (guard == guards_.end()) return;
  retire(*guard);
  termios_.remove(guard);
  sink.splice(sink.end(), guards_, guard);
  termios_.refresh();
}

void GuardedTerminal::retire(Guard& guard) {
  if (guard.flags & GuardFlag::kLoan) endLoan(guard);
  followForeground();
  screen_.want(guard.leave);
  if (!released_) {
    screen_.print(guard.leave);
    dropInput(guard.flags);
  }
  screenChanged_ |= (guard.flags & GuardFlag::kSecret) && !screen_.wanted().onAlternate();
  if (guard.flags & GuardFlag::kSecret) announce(Resume::kNone);
  guard.enter.clear();
  guard.leave.clear();
  guard.flags &= ~(GuardFlag::kSecret | GuardFlag::kFlush | GuardFlag::kFlushBeforeEnter);
  if (!released_) showWanted();
}

void GuardedTerminal::endSwitch(RawMode mode, bool ours) {
  // The program's own setRawMode overrules the guards that were made before it.
  if (!ours && termios_.isSwitchingTo(mode)) {
    for (Guard& guard : guards_) guard.flags &= ~GuardFlag::kOverRawMode;
  }
  termios_.endSwitch(mode, ours);
  // A stop may have come in the middle of the switch.
  stopWaiting();
}

void GuardedTerminal::setChildUse(ChildUse childUse) {
  const bool hadChanged = childTurn_.haveChangedSettings();
  childTurn_.setChildUse(childUse);
  if (childUse == ChildUse::kCertain) screen_.forgetText();
  if (released_) return followForeground();
  if (!hadChanged || childTurn_.haveChangedSettings()) return;
  // The job has stopped under the child's settings, and the shell may have applied its own.
  childTurn_.takeHadTerminal();
  if (inForeground() && !termios_.isForeign()) termios_.reapply();
}

void GuardedTerminal::stopWaiting() {
  if (!awaited() || !childTurn_.areAwaited() || !inForeground()) return;
  childTurn_.stopWaiting();
  followForeground();
}

void GuardedTerminal::follow(std::string_view output) {
  // The last write may have ended in the background.
  finishWrite();
  screen_.follow(output, !released_ && !guards_.any(GuardFlag::kSecret));
  if (isDrawing()) screen_.noteDrawing();
}

void GuardedTerminal::finishWrite() {
  if (!released_) screen_.finishWrite();
}

bool GuardedTerminal::isDrawing() const {
  const ScreenModes& wanted = screen_.wanted();
  return termios_.inRawMode() || wanted.cursorHidden() || wanted.onAlternate();
}

bool GuardedTerminal::takeOverwritten() {
  return !released_ && !guards_.any(GuardFlag::kSecret) && std::exchange(overwritten_, false);
}

void GuardedTerminal::redraw(std::string_view output) {
  if (released_) return;
  screen_.show(screen_.wanted().withPlainOutput());
  screen_.print(output);
  showWanted();
}

void GuardedTerminal::setExitMessage(std::string_view message, bool failing) {
  failing_ = failing;
  exitMessageSize_ = message.copy(exitMessage_, kMaxExitMessage);
}

void GuardedTerminal::restore(ReleaseReason reason, bool midWrite) {
  if (reason != ReleaseReason::kStop) screen_.overrideFlowControl();
  if (!guards_.any(GuardFlag::kProtect) || guards_.any(GuardFlag::kLoan)) return release();
  const bool wasChilds = childTurn_.haveTerminal();
  // Wait for the child first. It puts back the settings that it got from the program, which would
  // undo our restore.
  if (wasChilds && reason != ReleaseReason::kExit) termios_.awaitChild();
  if (reason == ReleaseReason::kStop) {
    childTurn_.noteStop();
    if (wasChilds && termios_.isForeign()) return;
  }
  if (wasChilds && (reason == ReleaseReason::kStop || released_)) termios_.releaseAfterChild();

  const bool wasOurs = !released_;
  const bool leavesAlternate = screen_.shown().onAlternate();
  if (wasOurs) screen_.interrupt(reason, midWrite);
  release();
  // Also switch off the screen modes that the program has switched on from the background.
  screen_.showUsers();
  if (midWrite && reason == ReleaseReason::kStop) screen_.expectRestOfWrite();
  if (!wasOurs) return;
  // Under a wrapper, the shell may have the terminal and have written its prompt by now.
  if (!wasChilds && inForeground()) screen_.makeRoom(reason);
  if (leavesAlternate && (failing_ || reason == ReleaseReason::kDeath)) {
    screen_.print({exitMessage_, std::exchange(exitMessageSize_, 0)});
  }
}

void GuardedTerminal::hold(bool held) {
  held_ = held;
  if (held) restore(ReleaseReason::kStop, false);
}

void GuardedTerminal::followForeground() {
  if (!released_ && termios_.isAbandoned()) {
    // No shell has the terminal. In raw mode, the next key stops us, and then one does.
    termios_.refresh();
  } else if (!inForeground()) {
    release();
  } else if (released_ && !held() && !childTurn_.keepTerminal()) {
    reacquire(childTurn_.takeHadTerminal());
  }
}

void GuardedTerminal::reapply() {
  if (released_ || !inForeground()) return followForeground();
  termios_.reapply();
  if (guards_.any(GuardFlag::kProtect)) {
    screen_.doubtShown();
    showWanted();
  }
  announce(Resume::kToBeDrawn);
}

void GuardedTerminal::followContinue() {
  if (!released_ && inForeground() && childTurn_.haveTerminalAfterStop()) return noteContinue();
  // A SIGSTOP from outside shows only by its SIGCONT, so a SIGCONT in the foreground counts as a
  // `fg`. The exception is the first one soon after a `fg` that had sent none yet. But if the
  // settings differ by then, there was such a SIGSTOP after all, and the shell has applied its own.
  const bool sameResume =
      continueDue_ && continueBy_.left() > 0 && inForeground() && !termios_.reapply();
  noteContinue();
  if (sameResume) return followForeground();
  reapply();
}

void GuardedTerminal::noteContinue() {
  if (inForeground()) continueDue_ = false;
}

void GuardedTerminal::release() {
  continueDue_ = true;
  if (std::exchange(released_, true)) return;
  const bool following = guards_.any(GuardFlag::kProtect);
  int flags = following && screen_.shown().sendReports() ? GuardFlag::kFlush : 0;
  std::for_each(guards_.rbegin(), guards_.rend(), [&](const Guard& guard) {
    screen_.print(guard.leave);
    flags |= guard.flags;
  });
  if (following) screen_.showUsers();
  // Where we edit the line ourselves, what is unread may be the rest of the secret.
  if (!kTakesLongLines && flags & GuardFlag::kSecret && inForeground()) flags |= GuardFlag::kFlush;
  // Drop input only now, when the sequences above have stopped the terminal's reports. Those still
  // on their way over a slow link reach the shell: to wait would delay every exit, and swallow what
  // the user types next.
  if (termios_.isOurs()) dropInput(flags);
  termios_.release();
}

void GuardedTerminal::reacquire(bool fromChild) {
  released_ = false;
  continueBy_ = Deadline(fromChild ? 0 : kContinueGrace);
  termios_.reacquire();
  screen_.forgetText();
  if (guards_.any(GuardFlag::kProtect)) {
    screen_.doubtShown();
  } else {
    screen_.forget();
    for (const Guard& guard : guards_) screen_.want(guard.enter);
  }
  for (const Guard& guard : guards_) enter(guard);
  showWanted();
  // A child leaves the main screen as it found it, or writes below what is there. A program that
  // shows its cursor there is between two prompts, or in the middle of handling a line.
  const ScreenModes& wanted = screen_.wanted();
  overwritten_ |= !fromChild || wanted.onAlternate();
  screenChanged_ |= fromChild && !wanted.onAlternate();
  announce(overwritten_ || wanted.cursorHidden() ? Resume::kToBeDrawn : Resume::kAsItWas);
}

void GuardedTerminal::endLoan(Guard& guard) {
  guard.flags &= ~GuardFlag::kLoan;
  if (!released_ || held() || !inForeground()) return;
  const bool leftSettings = termios_.undoChild();
  if (!(guard.flags & GuardFlag::kDumbTerminal)) screen_.resetAfterChild(leftSettings);
  reacquire(true);
}

void GuardedTerminal::enter(const Guard& guard) {
  // Switch keyboard protocols off before the question shows, so that the first key arrives as plain
  // text.
  if (guard.flags & GuardFlag::kSecret) showWanted();
  if (guard.flags & GuardFlag::kFlushBeforeEnter) tcflush(fd(), TCIFLUSH);
  screen_.print(guard.enter);
}

void GuardedTerminal::dropInput(int flags) const {
  int wholeLines = 0;
  // Keep whole lines, which the user typed ahead on purpose. Drop a half-typed line, which is a
  // part of the secret.
  const bool halfSecret = flags & GuardFlag::kSecret && inForeground() &&
                          ioctl(fd(), FIONREAD, &wholeLines) == 0 && wholeLines == 0;
  if (halfSecret || flags & GuardFlag::kFlush) tcflush(fd(), TCIFLUSH);
}

void GuardedTerminal::showWanted() {
  const ScreenModes& wanted = screen_.wanted();
  screen_.show(guards_.any(GuardFlag::kSecret) ? wanted.withPlainInput() : wanted);
}

void GuardedTerminal::announce(Resume resume) {
  for (Guard& guard : guards_) {
    guard.resume = std::max(guard.resume, resume);
    guard.wakeJavaScript();
  }
}

}  // namespace ttysig
