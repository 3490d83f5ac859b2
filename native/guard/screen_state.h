// The output side of a guarded terminal. Its methods run in signal handlers.
#pragma once

#include <optional>

#include "../escapes/scanner.h"

namespace ttysig {

// Why a terminal is released.
enum class ReleaseReason { kStop, kDeath, kExit };

// Remembers two sets of screen modes: those that the program wants, and those that the terminal
// has. They differ while the terminal is released, and while a secret is read.
class ScreenState {
 public:
  explicit ScreenState(int fd) : fd_(fd) {}

  const ScreenModes& wanted() const { return wanted_; }
  const ScreenModes& shown() const { return shown_; }
  // Whether the program's last write ended in the middle of an escape sequence.
  bool inSequence() const { return scanner_.inSequence(); }
  // Whether all that the program has written can be undone, and whether it can be done again.
  bool canUndo() const { return !scanner_.sawUnknown(); }
  bool canRedo() const;

  // For a guard's own sequences. `want` notes them as what the program wants. `print` writes them,
  // and notes them as what the terminal has.
  void want(std::string_view text) { Scanner().scan(text, wanted_); }
  void print(std::string_view text);
  // Notes what the program is about to write. `inStep` says that the two sets of modes are equal.
  void follow(std::string_view output, bool inStep);
  // The program has raw mode on, or has hidden the cursor or changed the screen.
  void noteDrawing() { hasDrawn_ = true; }

  // Call it before a stop or an end. With `midWrite`, it interrupts a write at an unknown point.
  void interrupt(ReleaseReason reason, bool midWrite);
  // Call it once the user's modes are shown. After a `bg`, the rest of the interrupted write may
  // switch some of the program's on again.
  void expectRestOfWrite() { shown_.copyRepeatable(wanted_.since(beforeLastWrite_)); }
  // Call it at the end of a write that was interrupted.
  void finishWrite();
  // Moves the cursor to a new line below the program's text, if the shell would write into that.
  void makeRoom(ReleaseReason reason);
  // Forgets where the program's text is, since someone else has moved the cursor.
  void forgetText();
  // From now on, output that the user has stopped with ^S is started again rather than lost.
  void overrideFlowControl() { overridesFlowControl_ = true; }

  // Writes what it takes to give the terminal these modes.
  void show(const ScreenModes& target);
  // The same for the modes of a new terminal.
  void showUsers();
  // Others have written to the terminal, so the next `show` repeats what is safe to repeat.
  void doubtShown() { shown_.copyRepeatable({}); }
  // Assumes that the terminal has no screen mode on, and that the program wants none.
  void forget() { wanted_ = shown_ = {}; }
  // Undoes whatever a child may have left on. With `keyboard`, the keyboard protocols too.
  void resetAfterChild(bool keyboard);

 private:
  SequenceBuffer& emptyBuffer();
  void write(std::string_view text);
  void setKeyboardFlags(unsigned flags);

  const int fd_;
  // Not on the stack: a handler may run on an alternate one, which under Deno has about 8 kB.
  SequenceBuffer buffer_;
  Scanner scanner_;
  UsedRows usedRows_;
  ScreenModes wanted_;
  ScreenModes shown_;
  ScreenModes beforeLastWrite_;
  // Pushes and pops of the kitty keyboard cannot be repeated. If a stop interrupts a write that has
  // some, we leave them to that write, and until its end only work with the entries kept here.
  std::optional<ScreenModes> sureKeyboard_;
  // We have ended the sequence or the character that the program's last write left unfinished.
  bool cutShort_ = false;
  bool hasDrawn_ = false;
  bool overridesFlowControl_ = false;
  // The last write timed out.
  bool stalled_ = false;
};

}  // namespace ttysig
