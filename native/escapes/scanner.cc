#include "scanner.h"

#include <cstring>
#include <utility>

#include "harmless.h"

namespace ttysig {
namespace {

constexpr uint8_t kBell = 0x07;
constexpr uint8_t kShiftOut = 0x0e;
constexpr uint8_t kShiftIn = 0x0f;
constexpr uint8_t kCancel = 0x18;
constexpr uint8_t kSubstitute = 0x1a;
constexpr uint8_t kDelete = 0x7f;
// The first byte of a C1 control in UTF-8.
constexpr uint8_t kC1Lead = 0xc2;
// In the place of the intermediate, this makes a sequence one that nothing knows.
constexpr uint8_t kMalformed = 0xff;

// Each write earns a sequence of credit, and so do this many bytes.
constexpr size_t kBytesPerCredit = 4096;

// Returns `end` if the byte is not there.
const uint8_t* find(uint8_t byte, const uint8_t* at, const uint8_t* end) {
  const void* const found = memchr(at, byte, end - at);
  return found ? static_cast<const uint8_t*>(found) : end;
}

// Where the UTF-8 character begins that the text ends in the middle of, or npos.
size_t startOfCutCharacter(std::string_view text) {
  for (size_t length = 1; length <= 3 && length <= text.size(); length++) {
    const uint8_t byte = text[text.size() - length];
    if ((byte & 0xc0) == 0x80) continue;
    const size_t needed = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1;
    return length < needed ? text.size() - length : text.npos;
  }
  return text.npos;
}

}  // namespace

void Scanner::scan(std::string_view output, ScreenModes& modes, UsedRows* usedRows) {
  scanSequences(output, modes, usedRows);
  scanCharacters(output, modes);
  keepUnfinished(output);
}

void Scanner::scanCharacters(std::string_view output, ScreenModes& modes) {
  if (modes.text().has(TextModes::kShiftedOut) || isAmong(kShiftOut, output)) {
    const size_t last = output.find_last_of("\x0e\x0f");
    if (last != output.npos) modes.shift(output[last] != kShiftIn);
  }
  const auto isC1 = [&](size_t at) { return at < output.size() && (output[at] & 0xe0) == 0x80; };
  sawUnknown_ |= unfinished() == "\xc2" && isC1(0);
  for (size_t at = 0; (at = output.find(kC1Lead, at) + 1);) sawUnknown_ |= isC1(at);
}

void Scanner::keepUnfinished(std::string_view output) {
  Text<128> both;
  if (output.size() < 64) both << unfinished();
  const std::string_view end =
      (both << output.substr(output.size() - std::min<size_t>(output.size(), 64))).view();
  unfinished_.clear();
  if (state_ == State::kString) return;
  const size_t start = state_ == State::kText ? startOfCutCharacter(end) : end.rfind(kEsc);
  if (start != end.npos && end.size() - start <= 64) unfinished_ << end.substr(start);
}

void Scanner::scanSequences(std::string_view output, ScreenModes& modes, UsedRows* usedRows) {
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
      } else if (const uint8_t* const next =
                     modes.text().has(TextModes::kLineDrawingG0) ? at : skim(at, end);
                 next != at) {
        modes.loseAttributes();
        if (onMain) onMain->lose();
        at = next;
        continue;
      }
      at++;
      state_ = State::kEscape;
    } else if (state_ == State::kString) {
      at = scanString(at, end, modes);
    } else if (state_ == State::kEscape || state_ == State::kEscapeEnd) {
      scanEscape(*at++, modes, onMain);
    } else {
      at = scanControl(at, end, modes, onMain);
    }
  }
}

const uint8_t* Scanner::scanString(const uint8_t* at, const uint8_t* end, ScreenModes& modes) {
  const uint8_t* stop = find(kEsc, at, end);
  if (string_.view()[0] == ']') stop = find(kBell, at, stop);
  stop = find(kSubstitute, at, find(kCancel, at, stop));
  string_ << std::string_view(reinterpret_cast<const char*>(at), stop - at);
  if (stop == end) return end;
  const bool whole = !string_.isFull();
  sawUnknown_ |= *stop == kCancel || *stop == kSubstitute ||
                 !(modes.string(string_.view(), whole) || isHarmlessString(string_.view(), whole));
  state_ = *stop == kEsc ? State::kEscape : State::kText;
  return stop + 1;
}

void Scanner::scanEscape(uint8_t byte, ScreenModes& modes, UsedRows* usedRows) {
  const bool first = state_ == State::kEscape;
  if (survives(byte) || byte == kEsc) return;
  if (byte >= ' ' && byte <= '/') {
    state_ = State::kEscapeEnd;
    intermediate_ = first ? byte : kMalformed;
  } else if (byte == kCancel || byte == kSubstitute) {
    return;
  } else if (!first) {
    sawUnknown_ |= !modes.escape(intermediate_, byte);
  } else if (byte == '[') {
    state_ = State::kControlStart;
    prefix_ = intermediate_ = 0;
    parameters_.values[0] = parameters_.count = parameters_.joined = 0;
  } else if (isAmong(byte, "]P_^X")) {
    state_ = State::kString;
    string_.clear();
    string_ << std::string_view(reinterpret_cast<const char*>(&byte), 1);
    seen_.string = true;
    inDeviceString_ |= byte == 'P';
  } else {
    if (byte == '\\') inDeviceString_ = false;
    sawUnknown_ |= !modes.escape(0, byte) && !isHarmlessEscape(byte);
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
      sawUnknown_ |= !modes.control(prefix_, parameters_, intermediate_, byte) &&
                     !isHarmlessControl(prefix_, parameters_, intermediate_, byte);
      askedForCursor_ |= byte == 'n' && parameters_[0] == 6 && !modes.onAlternate();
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
  sawUnknown_ |= byte > kDelete;
  state_ = byte == kEsc ? State::kEscape : State::kText;
  return false;
}

}  // namespace ttysig
