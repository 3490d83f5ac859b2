// Decides whether a child process has the terminal, when no one has called lendTerminal. Its
// methods run in signal handlers.
#pragma once

#include "../base/clock.h"
#include "termios_state.h"

namespace ttysig {

class ChildTurn {
 public:
  explicit ChildTurn(const TermiosState& termios) : termios_(termios) {}

  // Call it after a child has started or ended, or the program has changed how it reads.
  void setChildUse(ChildUse childUse);

  // Whether a child has the terminal now.
  bool haveTerminal();
  // The same after a stop that we did not see, in which the shell may have applied its settings.
  bool haveTerminalAfterStop() const;
  // Whether a child has changed the settings, and has not ended since.
  bool haveChangedSettings() const { return turn_ == Turn::kTheirs; }
  // Call it before the job stops.
  void noteStop();
  // Call it in the foreground while the terminal is released. Returns whether we must still leave
  // the terminal to a child.
  bool keepTerminal();
  bool areAwaited() const { return turn_ == Turn::kStopped || turn_ == Turn::kWaiting; }
  // Ends the wait for a child that has not taken the terminal so far.
  void stopWaiting();
  // Whether the terminal comes back from a child rather than from the shell. Asking clears it.
  bool takeHadTerminal();

 private:
  // A child such as vim puts our settings back before it stops the job, so a stop does not show
  // that it has the terminal. It shows after `fg`, when the child applies its settings again.
  // kWaiting becomes kOurs when the time is up, or the program writes or switches raw mode. In
  // kTheirs the guard neither applies settings nor draws. That lasts until a child ends or the
  // program switches raw mode, and the settings are no longer a child's.
  enum class Turn {
    kOurs,
    kStopped,  // the job has stopped, and a child may want the terminal after `fg`
    kWaiting,  // `fg` has come, and children have until `waitUntil_` to apply their settings
    kTheirs,   // a child has applied settings of its own
  };

  void handOver();

  const TermiosState& termios_;
  ChildUse childUse_ = ChildUse::kNone;
  Turn turn_ = Turn::kOurs;
  Deadline waitUntil_{0};
  bool hadTerminal_ = false;
};

}  // namespace ttysig
