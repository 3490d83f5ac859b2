// The termios side of a guarded terminal. Its methods run in signal handlers.
#pragma once

#include "../node/raw_mode.h"
#include "../termios/device.h"
#include "guard.h"

namespace ttysig {

// Remembers two sets of modes: the user's, and the program's. The program's are the user's, with
// Node's raw mode and the layers on top. Neither includes protect()'s signal keys. Those are added
// when modes are written and removed when they are read, so no other code here sees them.
class TermiosState {
 public:
  TermiosState(int fd, const GuardStack& guards)
      : fd_(fd), controlling_(isControlling(fd)), guards_(guards) {}

  bool controlling() const { return controlling_; }

  bool released() const { return released_; }
  bool inRawMode() const { return raw_ != RawMode::kOff; }
  // The keys that raise signals now because of protect().
  int keysInForce() const { return keysInForce_; }
  // Whether a line feed also returns the cursor to the first column.
  bool returnsCarriage() const;
  // Returns 0 or a negative errno.
  int read(Termios& settings) const;
  // Remembers the terminal's present modes as the program's.
  void noteTermios();

  // Call it for the first layer. `released` says that we must not touch the terminal yet.
  int start(bool released);
  // Notes a raw mode that was on before the first guard. `cooked` is what the modes were before it.
  void noteRawMode(RawMode mode, const Termios& cooked);
  // Applies a layer that is about to join the others. Returns as applyTermios does, with the
  // kernel's version in `taken`.
  int add(const Guard& guard, Termios& taken);
  // Undoes a layer that is about to go.
  void remove(GuardStack::const_iterator guard);
  void setKeys(int keys);
  // Applies protect()'s keys again, after the layers have changed.
  void refresh();

  // Call these before and after Node's setRawMode. A signal may come at any point between them.
  // `ours` says that ttysig itself is switching raw mode, to get at the modes from before it.
  void beginSwitch();
  void endSwitch(RawMode mode, bool ours);
  // Whether a switch to this mode is a change. libuv does nothing if it is not.
  bool isSwitchingTo(RawMode mode) const { return switching_ && mode != raw_; }

  bool inForeground() const;
  // Whether we may change the modes: we are in the foreground, or no one has changed them.
  bool isOurs() const;
  // Sets the user's modes, unless the shell has set its own by now. Then leaves the terminal alone.
  void release();
  bool hasProgramTermios() const;
  // Whether the modes look like a child's, such as an editor's: they are not the program's, and not
  // fit for a shell.
  bool isForeign() const;
  // A child has got the same signal as we have. Waits a moment for it to undo its modes.
  void awaitChild() const;
  // A child may have put the program's modes back. If so, sets the user's, even if the terminal is
  // lent already.
  void releaseAfterChild();
  // Undoes what a child did since `release`, and returns whether that was anything.
  bool undoChild();
  void reacquire();
  // Puts the program's modes back, whatever the terminal has. Returns whether it had others.
  bool reapply();
  // A Node child resets the modes when it exits. If that is what happened, puts the program's back.
  void undoChildReset(bool childStartedRaw);

 private:
  bool isUntouched(const Termios& settings) const;
  Termios rawMask(const Termios& settings) const;
  int keysFor(const Termios& settings) const;
  void setProgram(const Termios& settings);
  void write(const Termios& settings) const;

  const int fd_;
  const bool controlling_;
  const GuardStack& guards_;
  bool released_ = false;
  Termios user_ = {};
  Termios program_ = {};        // as last seen
  Termios leftAtRelease_ = {};  // what `release` left, if `knowsLeftAtRelease_`
  bool knowsLeftAtRelease_ = false;

  RawMode raw_ = RawMode::kOff;
  Termios rawMask_ = {};  // what raw mode has changed, and not changed back
  bool switching_ = false;
  bool releasedInSwitch_ = false;
  Termios beforeSwitch_ = {};
  Termios replaced_ = {};  // the modes that the last real switch did away with

  int keys_ = 0;
  int keysInForce_ = 0;
};

}  // namespace ttysig
