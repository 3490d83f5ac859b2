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

// Decides whose the terminal is, and has its line and its display follow.
class Terminal {
 public:
  explicit Terminal(Fd fd) : fd_(std::move(fd)) {}

  int fd() const { return fd_.get(); }
  bool controlling() const { return line_.controlling(); }
  Layers& layers() { return layers_; }
  const Layers& layers() const { return layers_; }
  Line& line() { return line_; }
  const Line& line() const { return line_; }
  // Whether the terminal is the user's for now: we are stopped, dying, in the background or held.
  bool lent() const { return lent_; }
  // Whether we keep off it even in the foreground.
  bool held() const { return held_ || layers_.any(Layer::kLoan); }
  // Whether it is lent, and we must look out for the moment to take it back.
  bool awaited() const { return lent_ && !held() && !children_.haveChangedModes(); }
  bool inForeground() const { return line_.inForeground(); }
  // Whether we are in the background, or have just left it by a `fg` that sent no SIGCONT.
  bool wasInBackground() const {
    return !inForeground() || awaited() || (!lent_ && continueDue_ && continueBy_.left() > 0);
  }

  // Moves the one layer of `source` on top. `cooked` is the state beneath the raw mode `raw`.
  // Returns as applyModes does, with the kernel's version in `taken`.
  int add(std::list<Layer>& source, RawMode raw, const Modes& cooked, Modes& taken);
  // Undoes a layer, and moves it to `sink`.
  void remove(int id, std::list<Layer>& sink);
  // Ends a layer's sequences and its loan, and leaves its settings for `remove`.
  void retire(Layer& layer);
  void endSwitch(RawMode mode, bool ours);

  void setClaim(Claim claim);
  // Takes the terminal back without waiting for a child that might still want it.
  void stopWaiting();

  // Takes note of what the program is about to write.
  void follow(std::string_view output);
  // After a write that `giveUp` has interrupted.
  void finishWrite();
  const Display& display() const { return display_; }
  // Whether the program has switched on what a prompt or a full screen would.
  bool isDrawing() const;
  // Whether the shell or a child has written over what the program drew. Asking clears it.
  bool takeOverwritten();
  // Whether a child or a secret's prompt has changed the screen for good. Asking clears it.
  bool takeDisturbed() { return std::exchange(disturbed_, false); }
  // Draws a picture, and then sets right the modes that this changed.
  void repaint(std::string_view output);
  // Text to write after the alternate screen is left, if the program dies or is `failing`.
  void setLastWords(std::string_view words, bool failing);

  // Lends the terminal before a stop or an end. `midWrite` says that this interrupts a write.
  void giveUp(Parting parting, bool midWrite);
  void hold(bool held);
  // Takes the terminal back if it is lent and we are in the foreground; lends it if we are not.
  void followForeground();
  // Puts the program's modes back, after someone else may have had the terminal.
  void reassert();
  // The same after a SIGCONT, unless that belongs to a `fg` which we have dealt with.
  void followContinue();
  // If we are in the foreground, the SIGCONT of that `fg` is accounted for.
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
  // bash sends none to a running job, so that one is expected only for a while.
  bool continueDue_ = false;
  Deadline continueBy_{0};
};

}  // namespace ttysig
