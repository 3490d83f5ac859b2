#include "line.h"

#include <poll.h>
#include <termios.h>

#include "../../common/clock.h"

namespace ttysig {
namespace {

// How long a stop or a death waits for a child to undo its modes, in ms.
constexpr int kChildGrace = 500;

bool agree(const Modes& one, const Modes& other, const Modes& mask) {
  return sameModes(one, blend(one, other, mask));
}

}  // namespace

bool Line::inForeground() const {
  const pid_t group = controlling_ ? tcgetpgrp(fd_) : -1;
  return group == -1 || group == getpgrp();
}

int Line::read(Modes& modes) const {
  const int error = readModes(fd_, modes);
  if (!error) modes = withoutKeys(modes, keysInForce_, program_);
  return error;
}

bool Line::returnsCarriage() const {
  return (program_[Modes::kOutput] & (OPOST | ONLCR)) == (OPOST | ONLCR);
}

void Line::noteModes() {
  Modes now;
  if (!lent_ && !switching_ && read(now) == 0) program_ = now;
}

int Line::start(bool lent) {
  lent_ = lent;
  const int error = read(user_);
  program_ = replaced_ = user_;
  return error;
}

void Line::adopt(RawMode mode, const Modes& cooked) {
  if (inRawMode() || mode == RawMode::kOff) return;
  raw_ = mode;
  rawMask_ = maskOf(mode);
  user_ = blend(user_, cooked, rawMask_);
  replaced_ = cooked;
  // In the background, the modes that we have read are the shell's, so they lack raw mode.
  if (lent_ && !isRaw(program_)) program_ = withRawMode(program_, mode);
}

int Line::add(const Layer& layer, Modes& taken) {
  if (lent_) {
    program_ = blend(program_, layer.values, layer.mask);
    return 0;
  }
  Modes actual;
  if (const int error = readModes(fd_, actual)) return error;
  const Modes now = withoutKeys(actual, keysInForce_, program_);
  taken = blend(now, layer.values, layer.mask);
  if (!sameModes(now, taken)) {
    if (const int result = applyModes(fd_, When::kNow, actual, taken)) return result;
    keysInForce_ = 0;
  }
  user_ = blend(now, user_, layers_.named() | rawMask(now));
  program_ = taken;
  return 0;
}

void Line::remove(Layers::const_iterator layer) {
  // Undo only the settings that this layer has changed, and that no later layer sets.
  const Modes below = layers_.over(user_, layer);
  Modes undo = differences(below, blend(below, layer->values, layer->mask));
  std::for_each(std::next(layer), layers_.end(),
                [&](const Layer& later) { undo = blend(undo, {}, later.mask); });
  Modes now = program_;
  if (lent_ || read(now) == 0) setProgram(blend(now, below, undo));
}

void Line::setKeys(int keys) {
  keys_ = keys;
  refresh();
}

void Line::refresh() {
  Modes now;
  if (!lent_ && (keys_ || keysInForce_) && read(now) == 0) setProgram(now);
}

void Line::beginSwitch() {
  if (readModes(fd_, beforeSwitch_) != 0) return;
  // Since we last looked, the program may have made changes with tcsetattr that are meant to last.
  if (!lent_ && !inRawMode()) {
    user_ = blend(beforeSwitch_, user_, layers_.named() | rawMask(beforeSwitch_));
  }
  switching_ = true;
  lentInSwitch_ = lent_;
}

void Line::endSwitch(RawMode mode, bool ours) {
  Modes now;
  if (!std::exchange(switching_, false) || readModes(fd_, now) != 0) return;
  const bool changed = !lentInSwitch_ && !sameModes(now, beforeSwitch_);
  if (!changed && mode == raw_) return;
  raw_ = mode;
  rawMask_ = rawMask_ | maskOf(mode);
  if (lentInSwitch_) {
    // Our writes and libuv's may have come in either order, so its result has to be worked out.
    now = withRawMode(blend(program_, layers_.over(user_, layers_.end()), rawMask_), mode);
  } else {
    if (!ours) replaced_ = beforeSwitch_;
    // libuv makes raw mode from the modes that the stream found when it went raw. For a second
    // stream, those had protect()'s keys in them.
    if (changed) keysInForce_ = inRawMode() ? keys_ : 0;
    now = withoutKeys(now, keysInForce_, program_);
  }
  if (!inRawMode() && agree(now, user_, blend(rawMask_, {}, layers_.named()))) rawMask_ = {};
  setProgram(ours && inRawMode() ? layers_.over(now, layers_.end(), Layer::kOverRaw) : now);
}

bool Line::isOurs() const {
  Modes now;
  return read(now) == 0 && (isUntouched(now) || inForeground());
}

bool Line::isUntouched(const Modes& now) const {
  const bool mayBeRaw = switching_ || layers_.any(Layer::kUntold);
  return sameModes(now, program_) ||
         (mayBeRaw && sameModes(now, withRawMode(program_, RawMode::kRaw)));
}

void Line::lend() {
  if (lent_) return;
  lent_ = lentInSwitch_ = true;
  Modes actual;
  handedKnown_ = false;
  if (readModes(fd_, actual) != 0) return;
  const Modes now = withoutKeys(actual, std::exchange(keysInForce_, 0), program_);
  // Under a wrapper, the shell may take the terminal at any moment. Modes that it has set must
  // stay, and are not the program's. So read the modes first, and only then ask whether we are
  // still in the foreground.
  if (!isUntouched(now) && !inForeground()) return;
  handedKnown_ = true;
  handed_ = actual;
  // Another process of the job has raw mode on too, and has given the terminal back before us.
  if (inRawMode() && !switching_ && !isCanonical(program_) && isCanonical(now) &&
      (!isCanonical(user_) || agree(now, user_, rawMask_))) {
    return;
  }
  program_ = now;
  const Modes changed = differences(user_, layers_.over(user_, layers_.end())) | rawMask(now);
  handed_ = blend(now, user_, changed);
  if (!sameModes(actual, handed_)) writeModes(fd_, When::kNow, handed_);
}

bool Line::hasProgramModes() const {
  Modes now;
  if (switching_ || readModes(fd_, now) != 0) return true;
  // A child puts back what it found, with the keys that were in force then.
  return isUntouched(withoutKeys(now, keysInForce_, program_)) ||
         sameModes(now, withKeys(program_, keysFor(program_)));
}

bool Line::isForeign() const {
  Modes now;
  return readModes(fd_, now) == 0 &&
         (now[Modes::kLocal] ^ user_[Modes::kLocal]) & (ICANON | ECHO | ISIG) && !hasProgramModes();
}

void Line::awaitChild() const {
  for (const Deadline deadline(kChildGrace); deadline.left() > 0 && isForeign();) {
    poll(nullptr, 0, 1);
  }
}

void Line::lendAfterChild() {
  lentInSwitch_ = true;
  handedKnown_ = false;
  lent_ = !hasProgramModes();
  if (!lent_) keysInForce_ = keysFor(program_);
  lend();
}

bool Line::undoChild() {
  Modes now;
  if (!handedKnown_ || readModes(fd_, now) != 0 || sameModes(now, handed_)) return false;
  write(handed_);
  return true;
}

void Line::retake() {
  lent_ = false;
  Modes now;
  if (read(now) != 0) return;
  // If the user has run stty meanwhile, those are the user's modes from now on. But some shells
  // hand back the modes that the job had, and then nothing is new.
  if (sameModes(now, withKeys(program_, keysFor(program_)))) return setProgram(program_);
  const Modes mask = layers_.named() | rawMask(program_);
  // If raw mode is on already, another process of the job has taken the terminal before us. That is
  // no change of the user's.
  user_ = isCanonical(user_) && !isCanonical(now) ? blend(now, user_, mask) : now;
  setProgram(blend(now, program_, mask));
}

bool Line::reassert() {
  Modes now;
  if (lent_ || switching_ || read(now) != 0 || isUntouched(now)) return false;
  setProgram(blend(now, program_, layers_.named() | rawMask(program_)));
  return true;
}

void Line::repair(bool childStartedRaw) {
  Modes now;
  if (lent_ || readModes(fd_, now) != 0) return;
  const Modes mask = layers_.named() | maskOfAnyRawMode();
  if ((inRawMode() || childStartedRaw) && sameModes(now, replaced_)) return setProgram(program_);
  if (agree(now, user_, mask)) setProgram(blend(now, program_, mask));
}

Modes Line::rawMask(const Modes& modes) const {
  if (switching_) return maskOfAnyRawMode();
  return layers_.any(Layer::kUntold) ? rawMask_ | guessRawMask(modes, layers_.named()) : rawMask_;
}

int Line::keysFor(const Modes& modes) const {
  // A guard that sets ISIG, and was made during raw mode, overrules protect()'s keys.
  const bool overruled = layers_.named(Layer::kOverRaw)[Modes::kLocal] & ISIG;
  return inRawMode() && isRaw(modes) && !overruled ? keys_ : 0;
}

void Line::setProgram(const Modes& modes) {
  program_ = modes;
  if (lent_) return;
  keysInForce_ = keysFor(modes);
  write(withKeys(modes, keysInForce_));
}

// Writes nothing if the modes are the same, since that could undo a change that another process of
// the job makes at this moment.
void Line::write(const Modes& modes) const {
  Modes now;
  if (readModes(fd_, now) == 0 && !sameModes(now, modes)) writeModes(fd_, When::kNow, modes);
}

}  // namespace ttysig
