// A terminal under guard. Its methods run in signal handlers, so none of them allocates.
#pragma once

#include "../../common/clock.h"
#include "children.h"
#include "display.h"
#include "line.h"

namespace ttysig {

// As lib/terminal/protect/last-words.ts has it.
constexpr size_t kMaxLastWords = 8192;

bool sameTerminal(int one, int other);

// Decides whether the program or the user has the terminal. Its Line then sets the modes, and its
// Display writes the escape sequences. docs/architecture.md has a table of the states.
class Terminal {
 public:
  explicit Terminal(Fd fd) : fd_(std::move(fd)) {}

  int fd() const { return fd_.get(); }
  bool controlling() const { return line_.controlling(); }
  Layers& layers() { return layers_; }
  const Layers& layers() const { return layers_; }
  Line& line() { return line_; }
  const Line& line() const { return line_; }
  // Whether the terminal has the user's modes for now, because we are stopped, dying, in the
  // background or held.
  bool lent() const { return lent_; }
  // Whether we must leave it alone even in the foreground.
  bool held() const { return held_ || layers_.any(Layer::kLoan); }
  // Whether it is lent, and we must look out for the moment to take it back.
  bool awaited() const { return lent_ && !held() && !children_.haveChangedModes(); }
  bool inForeground() const { return line_.inForeground(); }
  // Whether we are in the background, or have just left it by a `fg` that sent no SIGCONT.
  bool wasInBackground() const {
    return !inForeground() || awaited() || (!lent_ && continueDue_ && continueBy_.left() > 0);
  }

  // Moves the one layer in `source` to the top of the stack. If Node's raw mode `raw` is on,
  // `cooked` is what the modes were before it. Returns as applyModes does, with the kernel's
  // version in `taken`.
  int add(std::list<Layer>& source, RawMode raw, const Modes& cooked, Modes& taken);
  // Undoes a layer, and moves it to `sink`.
  void remove(int id, std::list<Layer>& sink);
  // Writes a layer's `leave` and ends its loan. Its settings stay until `remove`.
  void retire(Layer& layer);
  void endSwitch(RawMode mode, bool ours);

  void setClaim(Claim claim);
  // Takes the terminal back without waiting for a child that might still want it.
  void stopWaiting();

  // Takes note of what the program is about to write.
  void follow(std::string_view output);
  // Call it at the end of a write that `giveUp` has interrupted.
  void finishWrite();
  const Display& display() const { return display_; }
  // Whether the program looks like a prompt or a full-screen program: it has raw mode, a hidden
  // cursor or the alternate screen on.
  bool isDrawing() const;
  // Whether the shell or a child has written over what the program drew. Asking clears it.
  bool takeOverwritten();
  // Whether a child or a secret's prompt has changed the screen for good. Asking clears it.
  bool takeDisturbed() { return std::exchange(disturbed_, false); }
  // Writes `output`, and then corrects the screen modes that it has changed.
  void repaint(std::string_view output);
  // Text to write after the alternate screen is left, if the program dies or is `failing`.
  void setLastWords(std::string_view words, bool failing);

  // Lends the terminal before a stop or an end. `midWrite` says that this interrupts a write.
  void giveUp(Parting parting, bool midWrite);
  void hold(bool held);
  // Takes the terminal back if it is lent and we are in the foreground; lends it if we are not.
  void followForeground();
  // Sets the program's modes again, since someone else may have changed them.
  void reassert();
  // The same after a SIGCONT, unless that belongs to a `fg` which we have dealt with.
  void followContinue();
  // If we are in the foreground, notes that no further SIGCONT is due for the last `fg`.
  void noteContinue();

 private:
  void lend();
  void retake(bool fromChild);
  void endLoan(Layer& layer);
  void enter(const Layer& layer);
  void dropInput(int traits) const;
  void showWanted();
  void announce(Resume resume);

  const Fd fd_;
  Layers layers_;
  Line line_{fd_.get(), layers_};
  Children children_{line_};
  Display display_{fd_.get()};
  bool lent_ = false;
  bool held_ = false;
  bool overwritten_ = false;
  bool disturbed_ = false;
  char lastWords_[kMaxLastWords];
  size_t lastWordsSize_ = 0;
  bool failing_ = false;
  // `fg` hands the terminal over and then sends SIGCONT, and we may take it back between the two.
  // So a SIGCONT may still be due. But bash sends none to a running job, so we expect it only until
  // `continueBy_`.
  bool continueDue_ = false;
  Deadline continueBy_{0};
};

}  // namespace ttysig
