#include "scanner.h"

#include <cstring>
#include <utility>

#include "skim.h"

namespace ttysig {
namespace {

constexpr uint8_t kBell = 0x07;
constexpr uint8_t kCancel = 0x18;
constexpr uint8_t kSubstitute = 0x1a;
constexpr uint8_t kDelete = 0x7f;
// In the place of the intermediate, this makes a sequence one that nothing knows.
constexpr uint8_t kMalformed = 0xff;

// Each write earns a sequence of credit, and so do this many bytes.
constexpr size_t kBytesPerCredit = 4096;

// Returns `end` if the byte is not there.
const uint8_t* find(uint8_t byte, const uint8_t* at, const uint8_t* end) {
  const void* const found = memchr(at, byte, end - at);
  return found ? static_cast<const uint8_t*>(found) : end;
}

}  // namespace

void Scanner::scan(std::string_view output, ScreenModes& modes, UsedRows* usedRows) {
  credit_ = std::min(credit_ + 1 + output.size() / kBytesPerCredit, kFullCredit);
  seen_ = {inString(), false};
  const uint8_t* at = reinterpret_cast<const uint8_t*>(output.data());
  for (const uint8_t* const end = at + output.size(); at < end;) {
    UsedRows* const onMain = modes.onAlternate() ? nullptr : usedRows;
    if (state_ == State::kText) {
      const uint8_t* const text = std::exchange(at, find(kEsc, at, end));
      if (onMain) onMain->text({reinterpret_cast<const char*>(text), size_t(at - text)});
      if (at == end) return;
      if (credit_ > 0) {
        credit_--;
      } else if (const uint8_t* const next = skim(at, end); next != at) {
        modes.loseAttributes();
        if (onMain) onMain->lose();
        at = next;
        continue;
      }
      at++;
      state_ = State::kEscape;
    } else if (state_ == State::kString) {
      at = scanString(at, end);
    } else if (state_ == State::kEscape || state_ == State::kEscapeEnd) {
      scanEscape(*at++, modes, onMain);
    } else {
      at = scanControl(at, end, modes, onMain);
    }
  }
}

const uint8_t* Scanner::scanString(const uint8_t* at, const uint8_t* end) {
  const uint8_t* stop = find(kEsc, at, end);
  if (opener_ == ']') stop = find(kBell, at, stop);
  stop = find(kSubstitute, at, find(kCancel, at, stop));
  if (stop == end) return end;
  state_ = *stop == kEsc ? State::kEscape : State::kText;
  return stop + 1;
}

void Scanner::scanEscape(uint8_t byte, ScreenModes& modes, UsedRows* usedRows) {
  const bool first = state_ == State::kEscape;
  if (survives(byte) || byte == kEsc) return;
  if (byte >= ' ' && byte <= '/') {
    state_ = State::kEscapeEnd;
  } else if (!first) {
    return;
  } else if (byte == '[') {
    state_ = State::kControlStart;
    prefix_ = intermediate_ = 0;
    parameters_.values[0] = parameters_.count = parameters_.joined = 0;
  } else if (std::string_view("]P_^X").find(byte) != std::string_view::npos) {
    state_ = State::kString;
    opener_ = byte;
    seen_.string = true;
    inDeviceString_ |= byte == 'P';
  } else {
    if (byte == '\\') inDeviceString_ = false;
    modes.escape(byte);
    if (usedRows) usedRows->escape(byte);
  }
}

// Until the sequence ends, `count` is the index of the parameter that is being read.
const uint8_t* Scanner::scanControl(const uint8_t* at, const uint8_t* end, ScreenModes& modes,
                                    UsedRows* usedRows) {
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
      seen_.keyboard |= prefix_ && prefix_ != '?' && byte == 'u';
      if (usedRows && !prefix_ && !intermediate_) usedRows->control(parameters_, byte);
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
