// The sequences that leave no state behind: moves, erasures, queries and notifications. Any that is
// neither here nor followed by ScreenModes makes the screen unknown.
#pragma once

#include "sequence.h"

namespace ttysig {

inline bool isAmong(uint8_t byte, std::string_view bytes) { return bytes.find(byte) != bytes.npos; }

inline bool startsWith(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

// ESC final
inline bool isHarmlessEscape(uint8_t final) { return isAmong(final, "DEMZ\\"); }

// CSI prefix parameters intermediate final
inline bool isHarmlessControl(uint8_t prefix, const Parameters& parameters, uint8_t intermediate,
                              uint8_t final) {
  if (intermediate) return intermediate == '$' && final == 'p';
  if (prefix) return isAmong(final, prefix == '?' ? "JKmnu" : "cq");
  // Of the window operations, the reports and the stack of titles.
  if (final == 't') return parameters[0] == 11 || (parameters[0] >= 13 && parameters[0] <= 23);
  return isAmong(final, "@ABCDEFGHIJKLMPSTXZ`abcdefnsu");
}

// `text` is the start of a string, from the byte after its ESC. `whole` says that this is all.
inline bool isHarmlessString(std::string_view text, bool whole) {
  // Notifications, the clipboard, marks for a shell's prompt, and two kinds of query.
  for (const char* start : {"]9;", "]99;", "]777;", "]52;", "]133;", "P+q", "P$q"}) {
    if (startsWith(text, start)) return true;
  }
  // The query of one colour.
  const size_t question = text.find(';', startsWith(text, "]4;") ? 3 : 0);
  return whole && (startsWith(text, "]4;") || (startsWith(text, "]1") && question == 3)) &&
         question != text.npos && text.substr(question) == ";?";
}

}  // namespace ttysig
