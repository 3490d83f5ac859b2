// The termios side of a guarded terminal. Its methods run in signal handlers.
#pragma once

#include "../node/raw_mode.h"
#include "../termios/device.h"
#include "guard.h"

namespace ttysig {

// Remembers two sets of settings: the user's, and the program's. The program's are the user's, with
// Node's raw mode and the guards on top. Neither includes protect()'s signal keys. Those are added
// at each write and removed at each read, so no other code here sees them.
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
  // Remembers the terminal's present settings as the program's.
  void noteTermios();

  // Call it for the first guard. `released` says that we must not touch the terminal yet.
  int start(bool released);
  // Notes a raw mode that was on before the first guard. `cooked` is the settings from before it.
  void noteRawMode(RawMode mode, const Termios& cooked);
  // Applies a guard that is about to join the others. Returns as applyTermios does, with the
  // kernel's version in `taken`.
  int add(const Guard& guard, Termios& taken);
  // Undoes a guard that is about to go.
  void remove(GuardStack::const_iterator guard);
  void setKeys(int keys);
  // Applies protect()'s keys again, after the guards have changed.
  void refresh();

  // Call these before and after Node's setRawMode. A signal may come at any point between them.
  // `ours` says that ttysig itself is switching raw mode, to get at the settings from before it.
  void beginSwitch();
  void endSwitch(RawMode mode, bool ours);
  // Whether a switch to this mode is a change. uv_tty_set_mode does nothing if it is not.
  bool isSwitchingTo(RawMode mode) const { return switching_ && mode != raw_; }

  bool inForeground() const;
  // Whether the foreground group has no process left, as after a child shell that kept the
  // terminal.
  bool isAbandoned() const;
  // Whether we may change the settings: we are in the foreground, or no one has changed them.
  bool isOurs() const;
  // Restores the user's settings, unless the shell has applied its own by now.
  void release();
  bool hasProgramTermios() const;
  bool decidesKeys() const { return controlling_ && hasProgramTermios() && takesKeys(program_); }
  // Whether the settings look like a child's, say an editor's: not the program's, nor a shell's.
  bool isForeign() const;
  // A child has got the same signal as we have. Waits a moment for it to undo its settings.
  void awaitChild() const;
  // If a child has put the program's settings back, restores the user's, even if released already.
  void releaseAfterChild();
  // Undoes what a child did since `release`, and returns whether that was anything.
  bool undoChild();
  void reacquire();
  // Puts the program's settings back, whatever the terminal has. Returns whether it had others.
  bool reapply();
  // If a Node child's reset at exit (ResetStdio) has changed the settings, reapplies the program's.
  void undoChildReset(bool childStartedRaw);

 private:
  bool isUntouched(const Termios& settings) const;
  Termios rawMask(const Termios& settings) const;
  bool takesKeys(const Termios& settings) const;
  int keysFor(const Termios& settings) const { return takesKeys(settings) ? keys_ : 0; }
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
  Termios replaced_ = {};  // the settings that the last real switch replaced

  int keys_ = 0;
  int keysInForce_ = 0;
};

}  // namespace ttysig
