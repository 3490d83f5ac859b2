// The termios side of a guarded terminal. Its methods run in signal handlers.
#pragma once

#include "../device.h"
#include "layer.h"
#include "raw_mode.h"

namespace ttysig {

// Keeps apart the user's modes and the program's. The program's are the user's, with Node's raw
// mode and the layers on top. protect()'s keys are no part of them: they are added on the way to
// the kernel and taken off on the way back, so nothing else here sees them.
class Line {
 public:
  Line(int fd, const Layers& layers) : fd_(fd), controlling_(isControlling(fd)), layers_(layers) {}

  bool controlling() const { return controlling_; }

  bool lent() const { return lent_; }
  bool inRawMode() const { return raw_ != RawMode::kOff; }
  // The keys that protect() has signalling now.
  int keysInForce() const { return keysInForce_; }
  // Whether a line feed also returns the cursor to the first column.
  bool returnsCarriage() const;
  // Returns 0 or a negative errno.
  int read(Modes& modes) const;
  // Takes the terminal's modes for the program's own.
  void noteModes();

  // For the first layer. `lent` says that the terminal is not ours to touch yet.
  int start(bool lent);
  // Takes in a raw mode from before we were told. `cooked` is the state beneath it.
  void adopt(RawMode mode, const Modes& cooked);
  // Applies a layer that is about to join the others. Returns as applyModes does, with the kernel's
  // version in `taken`.
  int add(const Layer& layer, Modes& taken);
  // Undoes a layer that is about to go.
  void remove(Layers::const_iterator layer);
  void setKeys(int keys);
  // Brings protect()'s keys in line with the layers.
  void refresh();

  // Node's setRawMode comes between these two, and a signal may come at any point. `ours` says that
  // we switch it ourselves, to reach beneath it.
  void beginSwitch();
  void endSwitch(RawMode mode, bool ours);
  // Whether a switch to this mode is a change. libuv does nothing if it is not.
  bool isSwitchingTo(RawMode mode) const { return switching_ && mode != raw_; }

  bool inForeground() const;
  // Whether the modes are ours to change: we are in the foreground, or no one has changed them.
  bool isOurs() const;
  // Gives the terminal the user's modes, unless they are the shell's by now, and stops touching it.
  void lend();
  bool hasProgramModes() const;
  // Whether the modes are neither the program's nor fit for a shell, as those of an editor.
  bool isForeign() const;
  // Gives a child that has got the same signal as we a moment to undo its modes.
  void awaitChild() const;
  // As `lend`, also if the terminal is lent already, but only if it has the program's modes.
  void lendAfterChild();
  // Undoes what a child did since `lend`, and returns whether that was anything.
  bool undoChild();
  void retake();
  // Puts the program's modes back, whatever the terminal has. Returns whether it had others.
  bool reassert();
  // The same, but only over what a Node child has written back at its exit.
  void repair(bool childStartedRaw);

 private:
  bool isUntouched(const Modes& modes) const;
  Modes rawMask(const Modes& modes) const;
  int keysFor(const Modes& modes) const;
  void setProgram(const Modes& modes);
  void write(const Modes& modes) const;

  const int fd_;
  const bool controlling_;
  const Layers& layers_;
  bool lent_ = false;
  Modes user_ = {};
  Modes program_ = {};  // as last seen
  Modes handed_ = {};   // what `lend` left, if `handedKnown_`
  bool handedKnown_ = false;

  RawMode raw_ = RawMode::kOff;
  Modes rawMask_ = {};  // what raw mode has changed, and not changed back
  bool switching_ = false;
  bool lentInSwitch_ = false;
  Modes beforeSwitch_ = {};
  Modes replaced_ = {};  // the modes that the last real switch did away with

  int keys_ = 0;
  int keysInForce_ = 0;
};

}  // namespace ttysig
