#include "private_modes.h"

#include <algorithm>
#include <iterator>

namespace ttysig {
namespace {

constexpr size_t kCount = std::size(kPrivateModes);

size_t rowOf(unsigned mode) {
  size_t row = 0;
  while (row < kCount && kPrivateModes[row].number != mode) row++;
  return row;
}

uint32_t rowsWith(unsigned flags) {
  uint32_t rows = 0;
  for (size_t row = 0; row < kCount; row++)
    rows |= uint32_t{!!(kPrivateModes[row].flags & flags)} << row;
  return rows;
}

void write(size_t row, bool changed, SequenceBuffer& out) {
  const auto [mode, flags] = kPrivateModes[row];
  const bool on = changed != !!(flags & ModeFlag::kStartsOn);
  // More terminals know this form of it.
  if (mode == kApplicationKeypad) {
    out << (on ? "\x1b=" : "\x1b>");
  } else {
    out << "\x1b[?" << mode << (on ? "h" : "l");
  }
}

}  // namespace

bool PrivateModes::set(unsigned mode, bool on) {
  static_assert(kCount <= kMost);
  const size_t row = rowOf(mode);
  if (row == kCount) return false;
  const unsigned flags = kPrivateModes[row].flags;
  keepOnly(~(1U << row));
  doubtful_ &= ~(1U << row);
  if (on != !!(flags & ModeFlag::kStartsOn)) {
    rows_[count_++] = row;
    everChanged_ |= 1U << row;
  } else if (const unsigned family = flags & (ModeFlag::kMouseTracking | ModeFlag::kSgrMouse)) {
    // xterm resets the whole family, and VTE only this one.
    doubtful_ |= changedRows() & rowsWith(family);
    keepOnly(~rowsWith(family));
  }
  return true;
}

void PrivateModes::softReset() {
  doubtful_ |= changedRows() & rowsWith(ModeFlag::kSoftResetVaries);
  keepOnly(~rowsWith(ModeFlag::kSoftReset));
}

void PrivateModes::changeTo(const PrivateModes& target, SequenceBuffer& out) {
  for (size_t row = 0; row < kCount; row++) {
    if ((doubtful_ & ~target.doubtful_) >> row & 1) write(row, false, out);
  }
  doubtful_ &= target.doubtful_;
  const PrivateModes old = *this;
  for (size_t at = old.count_; at-- > 0;) {
    const auto [mode, flags] = kPrivateModes[old.rows_[at]];
    if (target.has(old.rows_[at])) continue;
    write(old.rows_[at], false, out);
    set(mode, flags & ModeFlag::kStartsOn);
  }
  for (size_t at = 0; at < target.count_; at++) {
    const auto [mode, flags] = kPrivateModes[target.rows_[at]];
    if (has(target.rows_[at])) continue;
    write(target.rows_[at], true, out);
    set(mode, !(flags & ModeFlag::kStartsOn));
  }
}

void PrivateModes::resetAll(SequenceBuffer& out) {
  for (size_t row = 0; row < kCount; row++) {
    if (!(kPrivateModes[row].flags & ModeFlag::kPreference)) write(row, false, out);
  }
}

bool PrivateModes::changed(unsigned mode) const { return has(rowOf(mode)); }

uint32_t PrivateModes::changedRows() const {
  uint32_t rows = 0;
  for (size_t at = 0; at < count_; at++) rows |= 1U << rows_[at];
  return rows;
}

bool PrivateModes::sendReports() const {
  return (doubtful_ | changedRows()) & rowsWith(ModeFlag::kReports);
}

void PrivateModes::resetInput() {
  keepOnly(~rowsWith(ModeFlag::kInput));
  doubtful_ &= ~rowsWith(ModeFlag::kInput);
}

void PrivateModes::assumeAllUsed() {
  for (size_t row = 0; row < kCount; row++) {
    if (everChanged_ >> row & 1 && !has(row)) rows_[count_++] = row;
  }
}

bool PrivateModes::has(size_t row) const { return std::count(rows_, rows_ + count_, row) > 0; }

void PrivateModes::keepOnly(uint32_t rows) {
  count_ =
      std::remove_if(rows_, rows_ + count_, [&](size_t row) { return !(rows >> row & 1); }) - rows_;
}

}  // namespace ttysig
