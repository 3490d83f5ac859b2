#include "screen_modes.h"

namespace ttysig {
namespace {

constexpr unsigned kSaveCursor = 1048;
// The one of the three that saves and restores the cursor too.
constexpr unsigned kAlternate = 1049;
constexpr unsigned kOtherKeys = 4;
// xterm's soft reset (ReallyReset) ends modifyOtherKeys, and tmux's does not. So we only reset it.
constexpr unsigned kDoubtfulLevel = 0x10000;

}  // namespace

void ScreenModes::escape(uint8_t final) {
  if (final == '=' || final == '>') setPrivate(kApplicationKeypad, final == '=');
  if (final == '7' || final == '8') setPrivate(kSaveCursor, final == '7');
  if (final == 'c') *this = {};
}

void ScreenModes::control(uint8_t prefix, const Parameters& parameters, uint8_t intermediate,
                          uint8_t final) {
  const auto is = [&](uint8_t wantedPrefix, uint8_t wantedFinal, uint8_t wantedIntermediate = 0) {
    return final == wantedFinal && prefix == wantedPrefix && intermediate == wantedIntermediate;
  };
  if (is(0, 'm')) {
    attributes_.apply(parameters);
  } else if (is('?', 'h') || is('?', 'l')) {
    for (size_t at = 0; at < parameters.count; at++) {
      if (!parameters.isJoined(at)) setPrivate(parameters[at], final == 'h');
    }
  } else if (is('>', 'u')) {
    kitty_[onAlternate()].push(parameters[0]);
  } else if (is('<', 'u')) {
    kitty_[onAlternate()].pop(std::max(parameters[0], 1U));
  } else if (is('=', 'u')) {
    kitty_[onAlternate()].set(parameters[0], parameters[1]);
  } else if (is('>', 'm') || is('>', 'n')) {
    // With no parameter, every modifier option is reset.
    if (parameters[0] == kOtherKeys || (parameters[0] == 0 && parameters.count == 1)) {
      otherKeys_ = final == 'm' ? parameters[1] : 0;
    }
  } else if (is(0, 'q', ' ')) {
    cursorShape_ = parameters[0];
  } else if (is(0, 'p', '!')) {
    privateModes_.softReset();
    if (otherKeys_) otherKeys_ = kDoubtfulLevel;
    attributes_ = saved_[onAlternate()] = {};
  }
}

void ScreenModes::setPrivate(unsigned mode, bool on) {
  const bool withCursor = mode == kSaveCursor || mode == kAlternate;
  if (withCursor && on) saved_[onAlternate()] = attributes_;
  if (std::count(kAlternateScreenModes, std::end(kAlternateScreenModes), mode)) {
    alternate_ = !on ? 0 : onAlternate() ? alternate_ : mode;
  }
  if (withCursor && !on) attributes_ = saved_[onAlternate()];
  privateModes_.set(mode, on);
}

void ScreenModes::changeTo(const ScreenModes& target, SequenceBuffer& out) {
  // A keyboard stack can only be reached on its own screen.
  const bool last = target.onAlternate();
  if (!(kitty_[!last] == target.kitty_[!last])) {
    changeScreen(last ? 0 : kAlternate, target, out);
    kitty_[!last].changeTo(target.kitty_[!last], out);
  }
  changeScreen(target.alternate_, target, out);
  kitty_[last].changeTo(target.kitty_[last], out);

  privateModes_.changeTo(target.privateModes_, out);
  attributes_.changeTo(target.attributes_, out);
  if (cursorShape_ != target.cursorShape_) out << "\x1b[" << target.cursorShape_ << " q";
  const unsigned level = target.otherKeys_ % kDoubtfulLevel;
  if (otherKeys_ != target.otherKeys_ && otherKeys_ != level) out << "\x1b[>4;" << level << "m";
  cursorShape_ = target.cursorShape_;
  otherKeys_ = target.otherKeys_;
}

void ScreenModes::changeScreen(unsigned alternate, const ScreenModes& target, SequenceBuffer& out) {
  if (onAlternate() == (alternate != 0)) return;
  // What the program will get back when it leaves.
  if (alternate == kAlternate) attributes_.changeTo(target.saved_[0], out);
  const unsigned mode = alternate ? alternate : alternate_;
  out << "\x1b[?" << mode << (alternate ? "h" : "l");
  setPrivate(mode, alternate != 0);
}

ScreenModes ScreenModes::withPlainInput() const {
  ScreenModes plain = *this;
  plain.privateModes_.resetInput();
  plain.privateModes_.set(kCursorVisible, true);
  plain.kitty_[onAlternate()].set(0, 1);
  plain.otherKeys_ = 0;
  return plain;
}

ScreenModes ScreenModes::since(const ScreenModes& before) const {
  ScreenModes worst = *this;
  worst.privateModes_.assumeAllUsed();
  worst.attributes_ = worst.saved_[0] = Attributes::unknown();
  if (!onAlternate()) worst.alternate_ = before.alternate_;
  if (!cursorShape_) worst.cursorShape_ = before.cursorShape_;
  if (!otherKeys_) worst.otherKeys_ = before.otherKeys_;
  for (const int screen : {0, 1}) {
    if (before.kitty_[screen].depth() > kitty_[screen].depth()) {
      worst.kitty_[screen] = before.kitty_[screen];
    }
  }
  return worst;
}

ScreenModes ScreenModes::withKeyboardOf(const ScreenModes& other) const {
  ScreenModes result = *this;
  std::copy_n(other.kitty_, 2, result.kitty_);
  return result;
}

ScreenModes ScreenModes::withLesserKeyboard(const ScreenModes& other) const {
  ScreenModes result = *this;
  for (const int screen : {0, 1}) {
    if (other.kitty_[screen].depth() < kitty_[screen].depth()) {
      result.kitty_[screen] = other.kitty_[screen];
    }
  }
  return result;
}

void ScreenModes::copyRepeatable(const ScreenModes& other) {
  privateModes_ = other.privateModes_;
  attributes_ = other.attributes_;
  cursorShape_ = other.cursorShape_;
  otherKeys_ = other.otherKeys_;
}

}  // namespace ttysig
