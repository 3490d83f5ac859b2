#include "scanner.h"

#include <cstring>

#include "skim.h"

namespace ttysig {
namespace {

constexpr uint8_t kCancel = 0x18;
constexpr uint8_t kSubstitute = 0x1a;
constexpr uint8_t kDelete = 0x7f;
// In the place of the intermediate, this makes a sequence one that nothing knows.
constexpr uint8_t kMalformed = 0xff;

// Each write earns a sequence of credit, and so do this many bytes.
constexpr size_t kBytesPerCredit = 4096;

const uint8_t* findEscape(const uint8_t* at, const uint8_t* end) {
  return static_cast<const uint8_t*>(memchr(at, kEsc, end - at));
}

}  // namespace

void Scanner::scan(std::string_view output, ScreenModes& modes) {
  credit_ = std::min(credit_ + 1 + output.size() / kBytesPerCredit, kFullCredit);
  const uint8_t* at = reinterpret_cast<const uint8_t*>(output.data());
  for (const uint8_t* const end = at + output.size(); at < end;) {
    if (state_ == State::kText) {
      at = findEscape(at, end);
      if (!at) return;
      if (credit_ > 0) {
        credit_--;
      } else if (const uint8_t* const next = skim(at, end); next != at) {
        modes.loseAttributes();
        at = next;
        continue;
      }
      at++;
      state_ = State::kEscape;
    } else if (state_ != State::kEscape) {
      at = scanControl(at, end, modes);
    } else if (const uint8_t byte = *at++; byte == '[') {
      state_ = State::kControlStart;
      prefix_ = intermediate_ = 0;
      parameters_.values[0] = parameters_.count = parameters_.joined = 0;
    } else if (!survives(byte) && byte != kEsc) {
      modes.escape(byte);
    }
  }
}

// Until the sequence ends, `count` is the index of the parameter that is being read.
const uint8_t* Scanner::scanControl(const uint8_t* at, const uint8_t* end, ScreenModes& modes) {
  size_t index = parameters_.count;
  unsigned value = parameters_.values[index];
  bool first = state_ == State::kControlStart;
  while (at < end) {
    const uint8_t byte = *at++;
    if (byte >= '0' && byte <= '9') {
      value = std::min(value * 10 + (byte - '0'), 0xffffU);
      if (intermediate_) intermediate_ = kMalformed;
    } else if (byte == ';' || byte == ':') {
      parameters_.values[index] = value;
      value = 0;
      index = std::min(index + 1, Parameters::kMost);
      parameters_.joined |= uint64_t{byte == ':'} << index;
      if (intermediate_) intermediate_ = kMalformed;
    } else if (byte >= '@' && byte < kDelete) {
      parameters_.values[index] = value;
      parameters_.count = std::min(index + 1, Parameters::kMost);
      state_ = State::kText;
      modes.control(prefix_, parameters_, intermediate_, byte);
      return at;
    } else if (byte >= '<' && byte <= '?' && first) {
      prefix_ = byte;
    } else if (byte >= ' ' && byte <= '?') {
      intermediate_ = intermediate_ || byte >= '<' ? kMalformed : byte;
    } else if (survives(byte)) {
      continue;
    } else {
      return at;
    }
    first = false;
  }
  parameters_.values[index] = value;
  parameters_.count = index;
  state_ = first ? State::kControlStart : State::kControl;
  return at;
}

bool Scanner::survives(uint8_t byte) {
  // A terminal acts on a control character in the middle of a sequence, and then reads on.
  const bool control = byte < ' ' || byte == kDelete;
  if (control && byte != kEsc && byte != kCancel && byte != kSubstitute) return true;
  state_ = byte == kEsc ? State::kEscape : State::kText;
  return false;
}

}  // namespace ttysig
