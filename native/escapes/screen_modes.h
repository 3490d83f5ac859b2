#pragma once

#include <utility>

#include "attributes.h"
#include "kitty_stack.h"
#include "private_modes.h"
#include "text_modes.h"

namespace ttysig {

// What escape sequences have switched in a terminal. A new one stands for the user's state.
class ScreenModes {
 public:
  // These three return whether the sequence is one that we follow.
  // ESC intermediate final. The intermediate may be 0.
  bool escape(uint8_t intermediate, uint8_t final);
  // The start of a string, from the byte after its ESC. `whole` says that this is all.
  bool string(std::string_view text, bool whole);
  // CSI prefix parameters intermediate final. The prefix and the intermediate may be 0.
  bool control(uint8_t prefix, const Parameters& parameters, uint8_t intermediate, uint8_t final);
  // SO and SI
  void shift(bool out) { text_.set(TextModes::kShiftedOut, out); }
  // Some sequences went unread.
  void loseAttributes() { attributes_ = Attributes::unknown(); }

  // Becomes `target`, and adds the sequences that make a terminal do the same.
  void changeTo(const ScreenModes& target, SequenceBuffer& out);

  bool onAlternate() const { return alternate_ != 0; }
  bool cursorHidden() const { return privateModes_.changed(kCursorVisible); }
  bool sendReports() const { return privateModes_.sendReports(); }
  // Whether a scrolling region leaves out some of so many rows of the main screen.
  bool confinesMain(unsigned rows) const;
  const TextModes& text() const { return text_; }

  // These, with a cursor, with keys and pastes arriving as plain text, and nothing else arriving.
  ScreenModes withPlainInput() const;
  // These, with no text modes and no scrolling region.
  ScreenModes withPlainOutput() const;
  // All that a terminal may have on, somewhere on its way from `before` to these.
  ScreenModes since(const ScreenModes& before) const;
  // These, with the keyboard stacks of `other`.
  ScreenModes withKeyboardOf(const ScreenModes& other) const;
  // These, with the keyboard stack of `other` on each screen where that is less deep.
  ScreenModes withLesserKeyboard(const ScreenModes& other) const;
  unsigned keyboardFlags() const { return kitty_[onAlternate()].flags(); }
  // Takes over from `other` what a shell may reset, and what does no harm when it is set twice.
  void copyRepeatable(const ScreenModes& other);

 private:
  // The first and the last row of the scrolling region, or 0 for those of the screen.
  using Margins = std::pair<unsigned, unsigned>;

  bool hasMargins() const { return margins_ != Margins(); }
  bool setPrivate(unsigned mode, bool on);
  bool setAnsi(unsigned mode, bool on);
  void setMargins(Margins margins);
  void changeMargins(Margins target, SequenceBuffer& out);
  void changeScreen(unsigned alternate, const ScreenModes& target, SequenceBuffer& out);

  PrivateModes privateModes_;
  // The mode that brought the alternate screen, or 0.
  unsigned alternate_ = 0;
  unsigned cursorShape_ = 0;
  // The level of xterm's modifyOtherKeys.
  unsigned otherKeys_ = 0;
  // The state and the percentage of OSC 9;4.
  std::pair<unsigned, unsigned> progress_;
  Margins margins_;
  // xterm has one region for both screens, and xterm.js one for each.
  Margins mainMargins_;
  TextModes text_;
  Attributes attributes_;
  // Each screen has its own of these, the main one first. Attributes are saved with the cursor.
  Attributes saved_[2];
  KittyStack kitty_[2];
};

}  // namespace ttysig
