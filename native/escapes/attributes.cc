#include "attributes.h"

#include <algorithm>

namespace ttysig {
namespace {

// The forms of a colour. The last two are the parameter that announces them.
constexpr uint32_t kNamed = 1;
constexpr uint32_t kRgb = 2;
constexpr uint32_t kIndexed = 5;

constexpr unsigned kDefaultFont = 10;
constexpr unsigned kOverline = 53;
constexpr unsigned kLastUnderlineStyle = 5;

constexpr uint64_t bit(unsigned style) { return uint64_t{1} << style; }

}  // namespace

Attributes Attributes::unknown() {
  Attributes attributes;
  attributes.styles_ = bit(0);
  return attributes;
}

void Attributes::apply(const Parameters& parameters) {
  for (size_t at = 0; at < parameters.count; at++) {
    if (parameters.isJoined(at)) continue;
    const unsigned code = parameters[at];
    if (code == 38 || code == 48 || code == 58) {
      at = applyColour(static_cast<Colour>(code / 10 - 3), parameters, at);
    } else if (code == 39 || code == 49 || code == 59) {
      colours_[code / 10 - 3] = 0;
    } else if ((code >= 30 && code < 38) || (code >= 90 && code < 98)) {
      colours_[kForeground] = kNamed << 24 | code;
    } else if ((code >= 40 && code < 48) || (code >= 100 && code < 108)) {
      colours_[kBackground] = kNamed << 24 | code;
    } else if (code == 0) {
      *this = {};
    } else if (code == 4) {
      underline_ = parameters.isJoined(at + 1) ? parameters[at + 1] : 1;
      if (underline_ > kLastUnderlineStyle) underline_ = 1;
    } else if (code == 21 || code == 24) {
      underline_ = code == 21 ? 2 : 0;
    } else if (code < 10 || code == kOverline) {
      styles_ |= bit(code);
    } else if (code == 22) {
      styles_ &= ~(bit(1) | bit(2));
    } else if (code == 25) {
      styles_ &= ~(bit(5) | bit(6));
    } else if (code == 23 || (code >= 27 && code <= 29)) {
      styles_ &= ~bit(code - 20);
    } else if (code == 55) {
      styles_ &= ~bit(kOverline);
    } else if (code != kDefaultFont) {
      styles_ |= unknown().styles_;
    }
  }
}

size_t Attributes::applyColour(Colour colour, const Parameters& parameters, size_t at) {
  const uint32_t form = parameters[++at];
  if (form != kIndexed && form != kRgb) return at;
  // With colons, a colour space may come before red, green and blue.
  if (form == kRgb && parameters.isJoined(at) && parameters.isJoined(at + 4)) at++;
  uint32_t value = 0;
  for (int parts = form == kRgb ? 3 : 1; parts > 0; parts--) {
    value = value << 8 | (parameters[++at] & 0xff);
  }
  colours_[colour] = form << 24 | value;
  return at;
}

void Attributes::changeTo(const Attributes& target, SequenceBuffer& out) {
  if (styles_ == target.styles_ && underline_ == target.underline_ &&
      std::equal(colours_, colours_ + kColourCount, target.colours_)) {
    return;
  }
  *this = target;
  out << "\x1b[0";
  for (unsigned style = 1; style <= kOverline; style++) {
    if (styles_ & bit(style)) out << ";" << style;
  }
  if (underline_ > 0) out << ";4";
  if (underline_ > 1) out << ":" << underline_;
  for (unsigned colour = 0; colour < kColourCount; colour++) {
    const uint32_t form = colours_[colour] >> 24;
    const auto part = [&](int shift) { out << ";" << (colours_[colour] >> shift & 0xff); };
    if (form > kNamed) out << ";" << 38 + 10 * colour << ";" << form;
    if (form == kRgb) part(16), part(8);
    if (form > 0) part(0);
  }
  out << "m";
}

}  // namespace ttysig
