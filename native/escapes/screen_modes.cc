#include "screen_modes.h"

#include <charconv>

#include "harmless.h"

namespace ttysig {
namespace {

constexpr unsigned kSaveCursor = 1048;
// The one of the three that saves and restores the cursor too.
constexpr unsigned kAlternate = 1049;
constexpr unsigned kOtherKeys = 4;
constexpr unsigned kInsert = 4;
// terminfo's cnorm sets it for screen and tmux, whose terminals start so.
constexpr unsigned kNormalCursor = 34;
// xterm's soft reset (ReallyReset) ends modifyOtherKeys, and tmux's does not. So we only reset it.
constexpr unsigned kDoubtfulLevel = 0x10000;

}  // namespace

bool ScreenModes::escape(uint8_t intermediate, uint8_t final) {
  if (intermediate) {
    if (!isAmong(intermediate, "()") || !isAmong(final, "0B")) return false;
    text_.set(intermediate == '(' ? TextModes::kLineDrawingG0 : TextModes::kLineDrawingG1,
              final == '0');
    return true;
  }
  if (final == '=' || final == '>') return setPrivate(kApplicationKeypad, final == '=');
  if (final == '7' || final == '8') return setPrivate(kSaveCursor, final == '7');
  if (final != 'c') return false;
  // Progress is shown by the window, which not every terminal resets.
  progress_ = std::exchange(*this, {}).progress_;
  return true;
}

bool ScreenModes::string(std::string_view text, bool whole) {
  if (startsWith(text, "]8;")) {
    text_.set(TextModes::kLink, !whole || text.find(';', 3) != text.size() - 1);
  } else if (startsWith(text, "]9;4;")) {
    const auto number = [&](size_t at) {
      unsigned value = 0;
      if (at < text.size()) std::from_chars(text.data() + at, text.data() + text.size(), value);
      return value;
    };
    progress_ = {number(5), number(5) ? number(7) : 0};
  } else {
    return false;
  }
  return true;
}

bool ScreenModes::control(uint8_t prefix, const Parameters& parameters, uint8_t intermediate,
                          uint8_t final) {
  const auto is = [&](uint8_t wantedPrefix, uint8_t wantedFinal, uint8_t wantedIntermediate = 0) {
    return final == wantedFinal && prefix == wantedPrefix && intermediate == wantedIntermediate;
  };
  bool followed = true;
  if (is(0, 'm')) {
    attributes_.apply(parameters);
  } else if (is('?', 'h') || is('?', 'l') || is(0, 'h') || is(0, 'l')) {
    for (size_t at = 0; at < parameters.count; at++) {
      const bool on = final == 'h';
      followed &= !parameters.isJoined(at) &&
                  (prefix ? setPrivate(parameters[at], on) : setAnsi(parameters[at], on));
    }
    followed &= parameters.count < Parameters::kMost;
  } else if (is(0, 'r')) {
    // Terminals ignore a region of less than two rows.
    if (parameters[1] == 0 || parameters[1] > std::max(parameters[0], 1U))
      setMargins({parameters[0] > 1 ? parameters[0] : 0, parameters[1]});
  } else if (is('>', 'u')) {
    kitty_[onAlternate()].push(parameters[0]);
  } else if (is('<', 'u')) {
    kitty_[onAlternate()].pop(std::max(parameters[0], 1U));
  } else if (is('=', 'u')) {
    kitty_[onAlternate()].set(parameters[0], parameters[1]);
  } else if (is('>', 'm') || is('>', 'n')) {
    // With no parameter, every modifier option is reset.
    followed = parameters[0] == kOtherKeys || (parameters[0] == 0 && parameters.count == 1);
    if (followed) otherKeys_ = final == 'm' ? parameters[1] : 0;
  } else if (is(0, 'q', ' ')) {
    cursorShape_ = parameters[0];
  } else if (is(0, 'p', '!')) {
    privateModes_.softReset();
    if (otherKeys_) otherKeys_ = kDoubtfulLevel;
    attributes_ = saved_[onAlternate()] = {};
    // Terminals differ in whether it resets these.
    followed = !text_.any() && !hasMargins();
  } else {
    followed = false;
  }
  return followed;
}

bool ScreenModes::setAnsi(unsigned mode, bool on) {
  if (mode == kInsert) text_.set(TextModes::kInsert, on);
  return mode == kInsert || (mode == kNormalCursor && on);
}

void ScreenModes::setMargins(Margins margins) {
  margins_ = margins;
  if (!onAlternate()) mainMargins_ = margins;
}

bool ScreenModes::confinesMain(unsigned rows) const {
  const auto [top, bottom] = mainMargins_;
  return top > 0 || (bottom > 0 && bottom < rows);
}

void ScreenModes::changeMargins(Margins target, SequenceBuffer& out) {
  if (margins_ == target && (onAlternate() || mainMargins_ == target)) return;
  // Setting them moves the cursor.
  out << "\0337\x1b[";
  if (target.first) out << target.first;
  if (target.second) out << ";" << target.second;
  out << "r\0338";
  setPrivate(kSaveCursor, true);
  setMargins(target);
}

bool ScreenModes::setPrivate(unsigned mode, bool on) {
  const bool withCursor = mode == kSaveCursor || mode == kAlternate;
  const bool isScreen = std::count(kAlternateScreenModes, std::end(kAlternateScreenModes), mode);
  if (withCursor && on) saved_[onAlternate()] = attributes_;
  if (isScreen) alternate_ = !on ? 0 : onAlternate() ? alternate_ : mode;
  if (withCursor && !on) attributes_ = saved_[onAlternate()];
  // We do not follow text modes that are saved with the cursor.
  return withCursor ? !text_.anySaved() : isScreen || privateModes_.set(mode, on);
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

  changeMargins(target.margins_, out);
  text_.changeTo(target.text_, out);
  if (progress_ != target.progress_) {
    progress_ = target.progress_;
    out << "\x1b]9;4;" << progress_.first << ";" << progress_.second << "\x1b\\";
  }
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
  text_.changeTo({}, out);
  changeMargins({}, out);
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

ScreenModes ScreenModes::withPlainOutput() const {
  ScreenModes plain = *this;
  plain.text_ = {};
  plain.margins_ = {};
  return plain;
}

ScreenModes ScreenModes::since(const ScreenModes& before) const {
  ScreenModes worst = *this;
  worst.privateModes_.assumeAllUsed();
  worst.text_.assumeAllUsed();
  if (!hasMargins()) worst.margins_ = before.margins_;
  if (!progress_.first) worst.progress_ = before.progress_;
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
  text_ = other.text_;
  margins_ = other.margins_;
  progress_ = other.progress_;
  cursorShape_ = other.cursorShape_;
  otherKeys_ = other.otherKeys_;
}

}  // namespace ttysig
