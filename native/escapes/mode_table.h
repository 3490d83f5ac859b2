// Do not edit: scripts/headers.mjs writes this from lib/escapes/mode-table.ts.
// clang-format off
#pragma once

#include <cstdint>

namespace ttysig {

constexpr unsigned kAlternateScreenModes[] = {47,1047,1049};
struct ModeFlag { enum { kStartsOn = 1, kInput = 2, kReports = 4, kMouseTracking = 8, kMouseEncoding = 16, kSgrMouse = 32, kSoftReset = 64, kSoftResetVaries = 128, kPreference = 256 }; };
enum : unsigned { kApplicationCursor = 1, kReverseVideo = 5, kLineWrap = 7, kCursorBlinks = 12, kCursorVisible = 25, kApplicationKeypad = 66, kMousePresses = 9, kMouseClicks = 1000, kMouseHighlights = 1001, kMouseDrags = 1002, kMouseMoves = 1003, kFocusReports = 1004, kWheelSendsArrows = 1007, kUtf8Mouse = 1005, kUrxvtMouse = 1015, kSgrMouse = 1006, kSgrPixelMouse = 1016, kBracketedPaste = 2004, kSynchronizedOutput = 2026, kGraphemeClusters = 2027, kColourSchemeReports = 2031, kSizeReports = 2048 };
constexpr struct { unsigned number, flags; } kPrivateModes[] = {{1, 66}, {5, 0}, {7, 193}, {12, 256}, {25, 65}, {66, 66}, {9, 14}, {1000, 14}, {1001, 14}, {1002, 14}, {1003, 14}, {1004, 198}, {1007, 256}, {1005, 16}, {1015, 16}, {1006, 48}, {1016, 48}, {2004, 194}, {2026, 192}, {2027, 256}, {2031, 6}, {2048, 6}};

}  // namespace ttysig
