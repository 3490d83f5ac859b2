#pragma once

#include "attributes.h"
#include "kitty_stack.h"
#include "private_modes.h"

namespace ttysig {

// What escape sequences have switched in a terminal. A new one stands for the user's state.
class ScreenModes {
 public:
  // ESC final
  void escape(uint8_t final);
  // CSI prefix parameters intermediate final. The prefix and the intermediate may be 0.
  void control(uint8_t prefix, const Parameters& parameters, uint8_t intermediate, uint8_t final);
  // Some sequences went unread.
  void loseAttributes() { attributes_ = Attributes::unknown(); }

  // Becomes `target`, and adds the sequences that make a terminal do the same.
  void changeTo(const ScreenModes& target, SequenceBuffer& out);

  bool onAlternate() const { return alternate_ != 0; }
  bool cursorHidden() const { return privateModes_.changed(kCursorVisible); }
  bool sendReports() const { return privateModes_.sendReports(); }

  // These, with a cursor, with keys and pastes arriving as plain text, and nothing else arriving.
  ScreenModes withPlainInput() const;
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
  void setPrivate(unsigned mode, bool on);
  void changeScreen(unsigned alternate, const ScreenModes& target, SequenceBuffer& out);

  PrivateModes privateModes_;
  // The mode that brought the alternate screen, or 0.
  unsigned alternate_ = 0;
  unsigned cursorShape_ = 0;
  // The level of xterm's modifyOtherKeys.
  unsigned otherKeys_ = 0;
  Attributes attributes_;
  // Each screen has its own of these, the main one first. Attributes are saved with the cursor.
  Attributes saved_[2];
  KittyStack kitty_[2];
};

}  // namespace ttysig
