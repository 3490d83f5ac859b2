#include "termios_state.h"

#include <termios.h>

#include "../base/clock.h"
#include "../base/processes/table.h"

namespace ttysig {
namespace {

// How long a stop or a death waits for a child to undo its settings, in ms.
constexpr int kChildGrace = 500;

bool agree(const Termios& one, const Termios& other, const Termios& mask) {
  return sameTermios(one, blend(one, other, mask));
}

}  // namespace

bool TermiosState::inForeground() const {
  const pid_t group = controlling_ ? tcgetpgrp(fd_) : -1;
  return group == -1 || group == getpgrp();
}

bool TermiosState::isAbandoned() const {
  const pid_t group = controlling_ ? tcgetpgrp(fd_) : -1;
  return group > 1 && !groupExists(group);
}

int TermiosState::read(Termios& settings) const {
  const int error = readTermios(fd_, settings);
  if (!error) settings = withoutKeys(settings, keysInForce_, program_);
  return error;
}

bool TermiosState::returnsCarriage() const {
  return (program_[TermiosField::kOutput] & (OPOST | ONLCR)) == (OPOST | ONLCR);
}

void TermiosState::noteTermios() {
  Termios now;
  if (!released_ && !switching_ && read(now) == 0) program_ = now;
}

int TermiosState::start(bool released) {
  released_ = released;
  const int error = read(user_);
  program_ = replaced_ = user_;
  return error;
}

void TermiosState::noteRawMode(RawMode mode, const Termios& cooked) {
  if (inRawMode() || mode == RawMode::kOff) return;
  raw_ = mode;
  rawMask_ = maskOf(mode);
  user_ = blend(user_, cooked, rawMask_);
  replaced_ = cooked;
  // In the background, the settings that we have read are the shell's, so they lack raw mode.
  if (released_ && !isRaw(program_)) program_ = withRawMode(program_, mode);
}

int TermiosState::add(const Guard& guard, Termios& taken) {
  if (released_) {
    program_ = blend(program_, guard.values, guard.mask);
    return 0;
  }
  Termios actual;
  if (const int error = readTermios(fd_, actual)) return error;
  const Termios now = withoutKeys(actual, keysInForce_, program_);
  taken = blend(now, guard.values, guard.mask);
  if (!sameTermios(now, taken)) {
    if (const int result = applyTermios(fd_, When::kNow, actual, taken)) return result;
    keysInForce_ = 0;
  }
  user_ = blend(now, user_, guards_.named() | rawMask(now));
  program_ = taken;
  return 0;
}

void TermiosState::remove(GuardStack::const_iterator guard) {
  // Undo only the settings that this guard has changed, and that no later guard sets.
  const Termios below = guards_.over(user_, guard);
  Termios undo = differences(below, blend(below, guard->values, guard->mask));
  std::for_each(std::next(guard), guards_.end(),
                [&](const Guard& later) { undo = blend(undo, {}, later.mask); });
  Termios now = program_;
  if (released_ || read(now) == 0) setProgram(blend(now, below, undo));
}

void TermiosState::setKeys(int keys) {
  keys_ = keys;
  refresh();
}

void TermiosState::refresh() {
  Termios now;
  if (!released_ && (keys_ || keysInForce_) && read(now) == 0) setProgram(now);
}

void TermiosState::beginSwitch() {
  if (readTermios(fd_, beforeSwitch_) != 0) return;
  // Since we last looked, the program may have made changes with tcsetattr that are meant to last.
  if (!released_ && !inRawMode()) {
    user_ = blend(beforeSwitch_, user_, guards_.named() | rawMask(beforeSwitch_));
  }
  switching_ = true;
  releasedInSwitch_ = released_;
}

void TermiosState::endSwitch(RawMode mode, bool ours) {
  Termios now;
  if (!std::exchange(switching_, false) || readTermios(fd_, now) != 0) return;
  const bool changed = !releasedInSwitch_ && !sameTermios(now, beforeSwitch_);
  if (!changed && mode == raw_) return;
  raw_ = mode;
  rawMask_ = rawMask_ | maskOf(mode);
  if (releasedInSwitch_) {
    // Our writes and libuv's may have come in either order, so its result has to be worked out.
    now = withRawMode(blend(program_, guards_.over(user_, guards_.end()), rawMask_), mode);
  } else {
    if (!ours) replaced_ = beforeSwitch_;
    // uv_tty_set_mode starts from the settings that the stream found when it went raw. For a second
    // stream, those had protect()'s keys in them.
    if (changed) keysInForce_ = inRawMode() ? keys_ : 0;
    now = withoutKeys(now, keysInForce_, program_);
  }
  if (!inRawMode() && agree(now, user_, blend(rawMask_, {}, guards_.named()))) rawMask_ = {};
  setProgram(ours && inRawMode() ? guards_.over(now, guards_.end(), GuardFlag::kOverRawMode) : now);
}

bool TermiosState::isOurs() const {
  Termios now;
  return read(now) == 0 && (isUntouched(now) || inForeground());
}

bool TermiosState::isUntouched(const Termios& now) const {
  const bool mayBeRaw = switching_ || guards_.any(GuardFlag::kGuessRawMode);
  return sameTermios(now, program_) ||
         (mayBeRaw && sameTermios(now, withRawMode(program_, RawMode::kRaw)));
}

void TermiosState::release() {
  if (released_) return;
  released_ = releasedInSwitch_ = true;
  Termios actual;
  knowsLeftAtRelease_ = false;
  if (readTermios(fd_, actual) != 0) return;
  const Termios now = withoutKeys(actual, std::exchange(keysInForce_, 0), program_);
  // Under a wrapper, the shell may take the terminal at any moment. Its settings must stay, and are
  // not the program's. So read them first, and only then ask if we are in the foreground.
  if (!isUntouched(now) && !inForeground()) return;
  knowsLeftAtRelease_ = true;
  leftAtRelease_ = actual;
  // Another process of the job has raw mode on too, and has restored the terminal before us.
  if (inRawMode() && !switching_ && !isCanonical(program_) && isCanonical(now) &&
      (!isCanonical(user_) || agree(now, user_, rawMask_))) {
    return;
  }
  program_ = now;
  const Termios changed = differences(user_, guards_.over(user_, guards_.end())) | rawMask(now);
  leftAtRelease_ = blend(now, user_, changed);
  if (!sameTermios(actual, leftAtRelease_)) writeTermios(fd_, When::kNow, leftAtRelease_);
}

bool TermiosState::hasProgramTermios() const {
  Termios now;
  if (switching_ || readTermios(fd_, now) != 0) return true;
  // A child puts back what it found, with the keys that were in force then.
  return isUntouched(withoutKeys(now, keysInForce_, program_)) ||
         sameTermios(now, withKeys(program_, keysFor(program_)));
}

bool TermiosState::isForeign() const {
  Termios now;
  return readTermios(fd_, now) == 0 &&
         (now[TermiosField::kLocal] ^ user_[TermiosField::kLocal]) & (ICANON | ECHO | ISIG) &&
         !hasProgramTermios();
}

void TermiosState::awaitChild() const {
  pollUntil(kChildGrace, [&] { return !isForeign(); });
}

void TermiosState::releaseAfterChild() {
  releasedInSwitch_ = true;
  knowsLeftAtRelease_ = false;
  released_ = !hasProgramTermios();
  if (!released_) keysInForce_ = keysFor(program_);
  release();
}

bool TermiosState::undoChild() {
  Termios now;
  if (!knowsLeftAtRelease_ || readTermios(fd_, now) != 0 || sameTermios(now, leftAtRelease_))
    return false;
  write(leftAtRelease_);
  return true;
}

void TermiosState::reacquire() {
  released_ = false;
  Termios now;
  if (read(now) != 0) return;
  // If the user has run stty meanwhile, those are the user's settings from now on. But some shells
  // hand back the settings that the job had, and then nothing is new.
  if (sameTermios(now, withKeys(program_, keysFor(program_)))) return setProgram(program_);
  const Termios mask = guards_.named() | rawMask(program_);
  // If raw mode is on already, another process of the job has reacquired the terminal before us.
  // That is no change of the user's.
  user_ = isCanonical(user_) && !isCanonical(now) ? blend(now, user_, mask) : now;
  setProgram(blend(now, program_, mask));
}

bool TermiosState::reapply() {
  Termios now;
  if (released_ || switching_ || read(now) != 0 || isUntouched(now)) return false;
  setProgram(blend(now, program_, guards_.named() | rawMask(program_)));
  return true;
}

void TermiosState::undoChildReset(bool childStartedRaw) {
  Termios now;
  if (released_ || readTermios(fd_, now) != 0) return;
  const Termios mask = guards_.named() | maskOfAnyRawMode();
  if ((inRawMode() || childStartedRaw) && sameTermios(now, replaced_)) return setProgram(program_);
  if (agree(now, user_, mask)) setProgram(blend(now, program_, mask));
}

Termios TermiosState::rawMask(const Termios& settings) const {
  if (switching_) return maskOfAnyRawMode();
  return guards_.any(GuardFlag::kGuessRawMode) ? rawMask_ | guessRawMask(settings, guards_.named())
                                               : rawMask_;
}

bool TermiosState::takesKeys(const Termios& settings) const {
  // A guard that sets ISIG, and was made during raw mode, overrules protect()'s keys.
  const bool overruled = guards_.named(GuardFlag::kOverRawMode)[TermiosField::kLocal] & ISIG;
  return inRawMode() && isRaw(settings) && !overruled && !isAbandoned();
}

void TermiosState::setProgram(const Termios& settings) {
  program_ = settings;
  if (released_) return;
  keysInForce_ = keysFor(settings);
  write(withKeys(settings, keysInForce_));
}

// Writes nothing if the settings are the same, since that could undo a change that another process
// of the job makes at this moment.
void TermiosState::write(const Termios& settings) const {
  Termios now;
  if (readTermios(fd_, now) == 0 && !sameTermios(now, settings))
    writeTermios(fd_, When::kNow, settings);
}

}  // namespace ttysig
