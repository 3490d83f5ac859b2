#include "terminal.h"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>

#include "../../common/platform.h"

namespace ttysig {
namespace {

// How long after we have taken the terminal back a SIGCONT may be that of the same `fg`, in ms.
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

int Terminal::add(std::list<Layer>& source, RawMode raw, const Modes& cooked, Modes& taken) {
  Layer& layer = source.front();
  if (layers_.empty()) {
    lent_ = continueDue_ = !inForeground();
    if (const int error = line_.start(lent_)) return error;
  }
  followForeground();
  line_.adopt(raw, cooked);
  if (const int result = line_.add(layer, taken)) return result;
  if (line_.inRawMode()) layer.traits |= Layer::kOverRaw;
  layers_.splice(layers_.end(), source);
  line_.refresh();
  display_.want(layer.enter);
  if (lent_) return 0;
  enter(layer);
  showWanted();
  if (layer.traits & Layer::kLoan) lend();
  return 0;
}

void Terminal::remove(int id, std::list<Layer>& sink) {
  const auto layer =
      std::find_if(layers_.begin(), layers_.end(), [&](const Layer& one) { return one.id == id; });
  if (layer == layers_.end()) return;
  retire(*layer);
  line_.remove(layer);
  sink.splice(sink.end(), layers_, layer);
  line_.refresh();
}

void Terminal::retire(Layer& layer) {
  if (layer.traits & Layer::kLoan) endLoan(layer);
  followForeground();
  display_.want(layer.leave);
  if (!lent_) {
    display_.print(layer.leave);
    dropInput(layer.traits);
  }
  disturbed_ |= (layer.traits & Layer::kSecret) && !display_.wanted().onAlternate();
  layer.enter.clear();
  layer.leave.clear();
  layer.traits &= ~(Layer::kSecret | Layer::kFlush | Layer::kFresh);
  if (!lent_) showWanted();
}

void Terminal::endSwitch(RawMode mode, bool ours) {
  // The program's own setRawMode overrules the guards that were made before it.
  if (!ours && line_.isSwitchingTo(mode)) {
    for (Layer& layer : layers_) layer.traits &= ~Layer::kOverRaw;
  }
  line_.endSwitch(mode, ours);
  // A stop may have come in the middle of the switch.
  stopWaiting();
}

void Terminal::setClaim(Claim claim) {
  const bool hadChanged = children_.haveChangedModes();
  children_.setClaim(claim);
  if (claim == Claim::kCertain) display_.forgetText();
  if (lent_) return followForeground();
  if (!hadChanged || children_.haveChangedModes()) return;
  // The job has stopped with the child's modes on, and the shell may have put its own in their
  // place.
  children_.takeHadTerminal();
  if (inForeground() && !line_.isForeign()) line_.reassert();
}

void Terminal::stopWaiting() {
  if (!awaited() || !children_.areAwaited() || !inForeground()) return;
  children_.stopWaiting();
  followForeground();
}

void Terminal::follow(std::string_view output) {
  // The last write may have ended in the background.
  finishWrite();
  display_.follow(output, !lent_ && !layers_.any(Layer::kSecret));
  if (isDrawing()) display_.noteDrawing();
}

void Terminal::finishWrite() {
  if (!lent_) display_.finishWrite();
}

bool Terminal::isDrawing() const {
  const ScreenModes& wanted = display_.wanted();
  return line_.inRawMode() || wanted.cursorHidden() || wanted.onAlternate();
}

bool Terminal::takeOverwritten() {
  return !lent_ && !layers_.any(Layer::kSecret) && std::exchange(overwritten_, false);
}

void Terminal::repaint(std::string_view output) {
  if (lent_) return;
  display_.print(output);
  showWanted();
}

void Terminal::setLastWords(std::string_view words, bool failing) {
  failing_ = failing;
  lastWordsSize_ = words.copy(lastWords_, kMaxLastWords);
}

void Terminal::giveUp(Parting parting, bool midWrite) {
  if (parting != Parting::kStop) display_.insist();
  if (!layers_.any(Layer::kProtects) || layers_.any(Layer::kLoan)) return lend();
  const bool wasChilds = children_.haveTerminal();
  // Wait for the child first. It puts back the modes that it got from the program, which would undo
  // our restore.
  if (wasChilds && parting != Parting::kExit) line_.awaitChild();
  if (parting == Parting::kStop) {
    children_.noteStop();
    if (wasChilds && line_.isForeign()) return;
  }
  if (wasChilds && (parting == Parting::kStop || lent_)) line_.lendAfterChild();

  const bool wasOurs = !lent_;
  if (wasOurs) display_.interrupt(parting, midWrite);
  lend();
  // Also switch off the screen modes that the program has switched on from the background.
  display_.showUsers();
  if (midWrite && parting == Parting::kStop) display_.expectRestOfWrite();
  if (!wasOurs) return;
  // Under a wrapper, the shell may have the terminal and have written its prompt by now.
  if (!wasChilds && inForeground()) display_.makeRoom(parting);
  if (failing_ || parting == Parting::kDeath) {
    display_.print({lastWords_, std::exchange(lastWordsSize_, 0)});
  }
}

void Terminal::hold(bool held) {
  held_ = held;
  if (held) giveUp(Parting::kStop, false);
}

void Terminal::followForeground() {
  if (!inForeground()) {
    lend();
  } else if (lent_ && !held() && !children_.keepTerminal()) {
    retake(children_.takeHadTerminal());
  }
}

void Terminal::reassert() {
  if (lent_ || !inForeground()) return followForeground();
  line_.reassert();
  if (layers_.any(Layer::kProtects)) {
    display_.doubtShown();
    showWanted();
  }
  announce(Resume::kToBeDrawn);
}

void Terminal::followContinue() {
  if (!lent_ && inForeground() && children_.haveTerminalAfterStop()) return noteContinue();
  // A SIGSTOP from outside shows only by its SIGCONT, so a SIGCONT in the foreground counts as a
  // `fg`. The exception is the first one soon after a `fg` that had sent none yet. But if the modes
  // have changed by then, there was such a SIGSTOP after all, and the shell has set its own.
  const bool sameResume =
      continueDue_ && continueBy_.left() > 0 && inForeground() && !line_.reassert();
  noteContinue();
  if (sameResume) return followForeground();
  reassert();
}

void Terminal::noteContinue() {
  if (inForeground()) continueDue_ = false;
}

void Terminal::lend() {
  continueDue_ = true;
  if (std::exchange(lent_, true)) return;
  const bool following = layers_.any(Layer::kProtects);
  int traits = following && display_.shown().sendReports() ? Layer::kFlush : 0;
  std::for_each(layers_.rbegin(), layers_.rend(), [&](const Layer& layer) {
    display_.print(layer.leave);
    traits |= layer.traits;
  });
  if (following) display_.showUsers();
  // Where we edit the line ourselves, what is unread may be the rest of the secret.
  if (!kTakesLongLines && traits & Layer::kSecret && inForeground()) traits |= Layer::kFlush;
  // Drop input only now, when the sequences above have stopped the terminal's reports.
  if (line_.isOurs()) dropInput(traits);
  line_.lend();
}

void Terminal::retake(bool fromChild) {
  lent_ = false;
  continueBy_ = Deadline(fromChild ? 0 : kContinueGrace);
  line_.retake();
  display_.forgetText();
  if (layers_.any(Layer::kProtects)) {
    display_.doubtShown();
  } else {
    display_.forget();
    for (const Layer& layer : layers_) display_.want(layer.enter);
  }
  for (const Layer& layer : layers_) enter(layer);
  showWanted();
  // A child leaves the main screen as it found it, or writes below what is there. A program that
  // shows its cursor there is between two prompts, or in the middle of handling a line.
  const ScreenModes& wanted = display_.wanted();
  overwritten_ |= !fromChild || wanted.onAlternate();
  disturbed_ |= fromChild && !wanted.onAlternate();
  announce(overwritten_ || wanted.cursorHidden() ? Resume::kToBeDrawn : Resume::kAsItWas);
}

void Terminal::endLoan(Layer& layer) {
  layer.traits &= ~Layer::kLoan;
  if (!lent_ || held() || !inForeground()) return;
  const bool leftModes = line_.undoChild();
  if (!(layer.traits & Layer::kNoScreen)) display_.resetAfterChild(leftModes);
  retake(true);
}

void Terminal::enter(const Layer& layer) {
  // Switch keyboard protocols off before the question shows, so that the first key arrives as plain
  // text.
  if (layer.traits & Layer::kSecret) showWanted();
  if (layer.traits & Layer::kFresh) tcflush(fd(), TCIFLUSH);
  display_.print(layer.enter);
}

void Terminal::dropInput(int traits) const {
  int wholeLines = 0;
  // Keep whole lines, which the user typed ahead on purpose. Drop a half-typed line, which is a
  // part of the secret.
  const bool halfSecret = traits & Layer::kSecret && inForeground() &&
                          ioctl(fd(), FIONREAD, &wholeLines) == 0 && wholeLines == 0;
  if (halfSecret || traits & Layer::kFlush) tcflush(fd(), TCIFLUSH);
}

void Terminal::showWanted() {
  const ScreenModes& wanted = display_.wanted();
  display_.show(layers_.any(Layer::kSecret) ? wanted.withPlainInput() : wanted);
}

void Terminal::announce(Resume resume) {
  for (Layer& layer : layers_) {
    layer.resume = std::max(layer.resume, resume);
    layer.ring();
  }
}

}  // namespace ttysig
