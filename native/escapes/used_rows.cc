#include "used_rows.h"

#include <algorithm>
#include <iterator>

namespace ttysig {
namespace {

// Of a longer run of plain text, only the end can still be near the cursor.
constexpr size_t kLongestText = 2048;

bool isPrinted(char byte) { return static_cast<uint8_t>(byte) >= ' '; }

}  // namespace

void UsedRows::text(std::string_view text) {
  if (text.empty()) return;
  finishJump();
  if (text.size() > kLongestText) {
    lose();
    text.remove_prefix(text.size() - kLongestText);
  }
  for (;; move(1), inFirstColumn_ = true) {
    const size_t end = text.find('\n');
    const std::string_view line = text.substr(0, end);
    if (std::any_of(line.begin(), line.end(), isPrinted)) {
      hasText(0) = true;
      inFirstColumn_ = false;
    }
    if (!line.empty() && line.back() == '\r') inFirstColumn_ = true;
    if (end == text.npos) return;
    text.remove_prefix(end + 1);
  }
}

void UsedRows::escape(uint8_t final) {
  if (final == '8') jump_ = kNoJump;
  finishJump();
  if (final == '7') savedRow_ = row_;
  if (final == '8') move(static_cast<int>(savedRow_ - row_));
  if (final == 'D' || final == 'E') move(1);
  if (final == 'M') move(-1);
  if (final == '8' || final == 'E') inFirstColumn_ = final == 'E';
  if (final == 'c') {
    reset();
    anchored_ = true;
  }
}

void UsedRows::control(const Parameters& parameters, uint8_t final) {
  const int count = std::clamp<int>(parameters[0], 1, kReach);
  if (final == 's' || final == 'u') return escape(final == 's' ? '7' : '8');
  if (final == 'm' || final == 'n') return;
  finishJump();
  switch (final) {
    case 'A':
    case 'B':
      return move(final == 'A' ? -count : count);
    case 'E':
    case 'F':
      inFirstColumn_ = true;
      return move(final == 'F' ? -count : count);
    case 'C':
    case 'G':
      inFirstColumn_ = final == 'G' && count == 1;
      return;
    case 'r':
      return control({}, 'H');
    case 'H':
    case 'f':
      inFirstColumn_ = parameters[1] <= 1;
      [[fallthrough]];
    case 'd':
      if (anchored_) return move(static_cast<int>(count - 1 - row_));
      jump_ = count - 1;
      return;
    case 'J':
      return erase(parameters[0], kReach);
    case 'K':
      return erase(parameters[0], 0);
  }
}

void UsedRows::lose() {
  reset();
  mark(-kReach, 0, true);
}

unsigned UsedRows::rowsToGo() const {
  UsedRows settled = *this;
  settled.finishJump();
  int rows = kReach;
  while (rows > 0 && !settled.hasText(rows - 1)) rows--;
  return rows;
}

// The rows from `from` up to, but not including, `to`.
void UsedRows::mark(int from, int to, bool text) {
  for (int offset = from; offset < to; offset++) hasText(offset) = text;
}

void UsedRows::move(int down) {
  const int steps = std::clamp(down, -kReach, kReach);
  // The rows that go out of reach make room for those that come into it.
  if (steps > 0) mark(-kReach, steps - kReach, false);
  if (steps < 0) mark(kReach + steps, kReach, false);
  row_ += down;
}

// `which` is the parameter of ED and EL. `reach` is 0 for the cursor's row alone.
void UsedRows::erase(unsigned which, int reach) {
  if (which == 0) mark(inFirstColumn_ ? 0 : 1, std::max(reach, 1), false);
  if (which == 2) mark(-reach, std::max(reach, 1), false);
}

void UsedRows::finishJump() {
  if (jump_ == kNoJump) return;
  // What was written before the jump may be on any row.
  const bool anyText = std::count(std::begin(rows_), std::end(rows_), true) > 0;
  mark(-kReach, kReach, anyText);
  savedRow_ = row_ = jump_;
  jump_ = kNoJump;
  anchored_ = true;
}

}  // namespace ttysig
