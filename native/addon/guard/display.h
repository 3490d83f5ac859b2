// The output side of a guarded terminal. Its methods run in signal handlers.
#pragma once

#include "../screen/scanner.h"

namespace ttysig {

// Keeps apart the screen modes that the program has asked for, and those that the terminal has.
// They differ while the terminal is given up, and while a secret is read.
class Display {
 public:
  explicit Display(int fd) : fd_(fd) {}

  const ScreenModes& wanted() const { return wanted_; }
  const ScreenModes& shown() const { return shown_; }

  // A guard's own sequences count for what the program wants, for what the terminal has, or both.
  void want(std::string_view text) { Scanner().scan(text, wanted_); }
  void print(std::string_view text);
  // Takes note of what the program is about to write. `inStep` says that the two states are equal.
  void follow(std::string_view output, bool inStep);
  // That write was interrupted, at a point that we do not know.
  void doubtLastWrite() { shown_ = shown_.since(beforeLastWrite_); }

  // Writes what it takes to give the terminal these modes.
  void show(const ScreenModes& target);
  // Others have written to the terminal, so the next `show` repeats what is safe to repeat.
  void doubtShown() { shown_.forgetRepeatable(); }
  // Takes the terminal to be in the user's state, with nothing asked of it.
  void forget() { wanted_ = shown_ = {}; }
  // Undoes whatever a child may have left on. `keyboard` adds what only a reader of keys switches.
  void resetAfterChild(bool keyboard);

 private:
  void write(std::string_view text) const;

  const int fd_;
  Scanner scanner_;
  ScreenModes wanted_;
  ScreenModes shown_;
  ScreenModes beforeLastWrite_;
};

}  // namespace ttysig
