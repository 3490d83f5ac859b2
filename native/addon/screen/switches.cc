#include "switches.h"

#include <algorithm>
#include <iterator>

namespace ttysig {
namespace {

enum Trait : unsigned {
  kStartsOn = 1,
  kInput = 2,
  kReports = 4,
  // Resetting one mode of either family resets all of it.
  kTracking = 8,
  kEncoding = 16,
};

constexpr struct {
  unsigned mode;
  unsigned traits;
} kModes[] = {
    {Switches::kCursorKeys, kInput},
    {5, 0},          // reverse video
    {7, kStartsOn},  // line wrap
    {Switches::kCursor, kStartsOn},
    {Switches::kKeypad, kInput},
    {9, kInput | kReports | kTracking},
    {1000, kInput | kReports | kTracking},
    {1001, kInput | kReports | kTracking},
    {1002, kInput | kReports | kTracking},
    {1003, kInput | kReports | kTracking},
    {1004, kInput | kReports},  // focus
    {1005, 0},                  // the mouse's encodings
    {1015, 0},
    {1006, kEncoding},
    {1016, kEncoding},
    {2004, kInput},             // bracketed paste
    {2026, 0},                  // synchronised output
    {2031, kInput | kReports},  // changes of the colour scheme
    {2048, kInput | kReports},  // changes of the size
};
constexpr size_t kCount = std::size(kModes);

size_t rowOf(unsigned mode) {
  size_t row = 0;
  while (row < kCount && kModes[row].mode != mode) row++;
  return row;
}

uint32_t rowsWith(unsigned traits) {
  uint32_t rows = 0;
  for (size_t row = 0; row < kCount; row++)
    rows |= uint32_t{!!(kModes[row].traits & traits)} << row;
  return rows;
}

void write(size_t row, bool changed, Text& out) {
  const auto [mode, traits] = kModes[row];
  const bool on = changed != !!(traits & kStartsOn);
  // More terminals know this form of it.
  if (mode == Switches::kKeypad) {
    out << (on ? "\x1b=" : "\x1b>");
  } else {
    out << "\x1b[?" << mode << (on ? "h" : "l");
  }
}

}  // namespace

void Switches::set(unsigned mode, bool on) {
  static_assert(kCount <= kMost);
  const size_t row = rowOf(mode);
  if (row == kCount) return;
  const unsigned traits = kModes[row].traits;
  keepOnly(~(1U << row));
  if (on == !!(traits & kStartsOn)) return keepOnly(~rowsWith(traits & (kTracking | kEncoding)));
  rows_[count_++] = row;
  everChanged_ |= 1U << row;
}

void Switches::steer(const Switches& target, Text& out) {
  const Switches old = *this;
  for (size_t at = old.count_; at-- > 0;) {
    const auto [mode, traits] = kModes[old.rows_[at]];
    if (target.has(old.rows_[at])) continue;
    write(old.rows_[at], false, out);
    set(mode, traits & kStartsOn);
  }
  for (size_t at = 0; at < target.count_; at++) {
    const auto [mode, traits] = kModes[target.rows_[at]];
    if (has(target.rows_[at])) continue;
    write(target.rows_[at], true, out);
    set(mode, !(traits & kStartsOn));
  }
}

void Switches::resetAll(Text& out) {
  for (size_t row = 0; row < kCount; row++) write(row, false, out);
}

bool Switches::changed(unsigned mode) const { return has(rowOf(mode)); }

bool Switches::sendReports() const {
  return std::any_of(rows_, rows_ + count_,
                     [](size_t row) { return kModes[row].traits & kReports; });
}

void Switches::resetInput() { keepOnly(~rowsWith(kInput)); }

void Switches::assumeAllUsed() {
  for (size_t row = 0; row < kCount; row++) {
    if (everChanged_ >> row & 1 && !has(row)) rows_[count_++] = row;
  }
}

bool Switches::has(size_t row) const { return std::count(rows_, rows_ + count_, row) > 0; }

void Switches::keepOnly(uint32_t rows) {
  count_ =
      std::remove_if(rows_, rows_ + count_, [&](size_t row) { return !(rows >> row & 1); }) - rows_;
}

}  // namespace ttysig
