// A terminal under guard. Its methods run in signal handlers, so none of them allocates.
#pragma once

#include "child_turn.h"
#include "screen_state.h"

namespace ttysig {

bool sameTerminal(int one, int other);

// Decides whether the program or the user has the terminal. TermiosState then applies the settings,
// and ScreenState writes the escape sequences.
//
//   Active      !released()            It has the program's settings and screen modes.
//   Background  released() && !held()  After a stop, or in the background. A first guard that is
//                                      made there starts so. Active again in the foreground, once
//                                      ChildTurn says that no child wants the terminal.
//   On loan     a guard has kLoan      Until the last loan ends.
//   Held        held_                  Before what no handler sees: an uncaught error, execve, or a
//                                      SIGKILL or SIGSTOP of our own. Until we have survived it.
//   Ended       Registry::ended        The process exits or dies, from any state.
//
// `release` is the way out of Active, and `reacquire` the way back. Nothing tells of a new
// foreground, so `followForeground` asks: after a SIGCONT, from the poll thread, and before a guard
// acts for JavaScript.
class GuardedTerminal {
 public:
  explicit GuardedTerminal(Fd fd) : fd_(std::move(fd)) {}

  int fd() const { return fd_.get(); }
  bool controlling() const { return termios_.controlling(); }
  GuardStack& guards() { return guards_; }
  const GuardStack& guards() const { return guards_; }
  TermiosState& termios() { return termios_; }
  const TermiosState& termios() const { return termios_; }
  // Whether the user's settings are restored: we are stopped, dying, held or in the background.
  bool released() const { return released_; }
  // Whether we must leave it alone even in the foreground.
  bool held() const { return held_ || guards_.any(GuardFlag::kLoan); }
  // Whether it is released, and we must poll for the moment to reacquire it.
  bool awaited() const { return released_ && !held() && !childTurn_.haveChangedSettings(); }
  bool inForeground() const { return termios_.inForeground(); }
  // Whether we are in the background, or have just left it by a `fg` that sent no SIGCONT.
  bool wasInBackground() const {
    return !inForeground() || awaited() || (!released_ && continueDue_ && continueBy_.left() > 0);
  }

  // Moves the one guard in `source` to the top of the stack. If Node's raw mode `raw` is on,
  // `cooked` is the settings from before it. Returns as applyTermios does, with the kernel's
  // version in `taken`.
  int add(std::list<Guard>& source, RawMode raw, const Termios& cooked, Termios& taken);
  // Undoes a guard, and moves it to `sink`.
  void remove(int id, std::list<Guard>& sink);
  // Writes a guard's `leave` and ends its loan. Its settings stay until `remove`.
  void retire(Guard& guard);
  void endSwitch(RawMode mode, bool ours);

  void setChildUse(ChildUse childUse);
  // Reacquires the terminal without waiting for a child that might still want it.
  void stopWaiting();

  // Takes note of what the program is about to write.
  void follow(std::string_view output);
  // Call it at the end of a write that `restore` has interrupted.
  void finishWrite();
  const ScreenState& screen() const { return screen_; }
  // Whether the program looks like a prompt or a full-screen program: it has raw mode, a hidden
  // cursor or the alternate screen on.
  bool isDrawing() const;
  // Whether the shell or a child has written over what the program drew. Asking clears it.
  bool takeOverwritten();
  // Whether a child or a secret's prompt has changed the screen for good. Asking clears it.
  bool takeScreenChanged() { return std::exchange(screenChanged_, false); }
  // Writes `output`, and then corrects the screen modes that it has changed.
  void redraw(std::string_view output);
  // Text to write after the alternate screen is left, if the program dies or is `failing`.
  void setExitMessage(std::string_view message, bool failing);

  // Releases the terminal before a stop or an end. `midWrite` says that this interrupts a write.
  void restore(ReleaseReason reason, bool midWrite);
  void hold(bool held);
  // Reacquires a released terminal if we are in the foreground, and releases it if we are not.
  void followForeground();
  // Applies the program's settings again, since someone else may have changed them.
  void reapply();
  // The same after a SIGCONT, unless that belongs to a `fg` which we have dealt with.
  void followContinue();
  // If we are in the foreground, notes that no further SIGCONT is due for the last `fg`.
  void noteContinue();

 private:
  void release();
  void reacquire(bool fromChild);
  void endLoan(Guard& guard);
  void enter(const Guard& guard);
  void dropInput(int flags) const;
  void showWanted();
  void announce(Resume resume);

  const Fd fd_;
  GuardStack guards_;
  TermiosState termios_{fd_.get(), guards_};
  ChildTurn childTurn_{termios_};
  ScreenState screen_{fd_.get()};
  bool released_ = false;
  bool held_ = false;
  bool overwritten_ = false;
  bool screenChanged_ = false;
  char exitMessage_[kMaxExitMessage];
  size_t exitMessageSize_ = 0;
  bool failing_ = false;
  // `fg` hands the terminal over and then sends SIGCONT, and we may reacquire it between the two.
  // So a SIGCONT may still be due. But bash sends none to a running job (start_job in its jobs.c),
  // so we expect it only until `continueBy_`.
  bool continueDue_ = false;
  Deadline continueBy_{0};
};

}  // namespace ttysig
