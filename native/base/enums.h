// Do not edit: scripts/headers.mjs writes this from lib/base/enums.ts.
// clang-format off
#pragma once

#include <cstdint>

namespace ttysig {

enum class ChildUse : uint8_t { kNone = 0, kUnlikely = 1, kPossible = 2, kCertain = 3 };
enum class Grouping : uint8_t { kShared = 0, kOwn = 1, kForeground = 2 };
struct GuardFlag { enum { kSecret = 1, kFlush = 2, kProtect = 4, kLoan = 8, kDumbTerminal = 16, kGuessRawMode = 32, kOverRawMode = 64, kFlushBeforeEnter = 128, kKeepListeners = 256 }; };
enum class Helper : uint8_t { kRecorder = 0, kTracer = 1, kReaper = 2 };
struct KeyFlag { enum { kIntr = 1, kQuit = 2, kSusp = 4 }; };
constexpr unsigned kMaxExitMessage = 8192;
constexpr unsigned kMaxInput = 65536;
enum class Origin : uint8_t { kKernel = 0, kProcess = 1, kHarness = 2, kUnknown = 3 };
constexpr unsigned kPackedChars = 32;
enum class Place : uint8_t { kSameGroup = 0, kBackground = 1, kForeground = 2, kNewSession = 3 };
enum class ProcessState : uint8_t { kBusy = 0, kAsleep = 1, kStopped = 2, kDead = 3 };
enum class Reaction : uint8_t { kCount = 0, kAnnounce = 1, kEchoAndStop = 2, kIgnore = 3 };
enum class RawMode : uint8_t { kOff = 0, kRaw = 1, kIo = 2 };
enum class ReportType : uint8_t { kStarted = 0, kFailed = 1, kOutput = 2, kSignal = 3, kStopped = 4, kContinued = 5, kExited = 6, kFinished = 7, kHungUp = 8, kDone = 9, kLost = 10, kEnded = 11, kDelivery = 12, kGroupStop = 13, kDeath = 14, kSurvivor = 15, kSessionEmpty = 16 };
enum class Request : uint8_t { kSetUp = 0, kStart = 1, kKill = 2, kWrite = 3, kPress = 4, kForeground = 5, kBackground = 6, kHangUp = 7, kSync = 8 };
enum class Resume : uint8_t { kNone = 0, kAsItWas = 1, kToBeDrawn = 2 };
enum class Step : uint8_t { kSetUp = 0, kChdir = 1, kExec = 2, kTrace = 3, kDescendants = 4 };
struct StartFlag { enum { kInBackground = 1, kOrphaned = 2, kTraced = 4, kDescendants = 8, kLeader = 16 }; };
struct TermiosField { enum { kInput = 0, kOutput = 1, kControl = 2, kLocal = 3, kInputSpeed = 4, kOutputSpeed = 5, kDiscipline = 6, kChars = 7 }; };
constexpr unsigned kUnobservable = 1;
enum class WatchdogMessage : uint8_t { kReport = 0, kMute = 1, kExiting = 2, kStopping = 3, kRunning = 4, kStopSeen = 5 };
struct WriteFlag { enum { kDrawing = 1, kOnAlternate = 2, kInSequence = 4, kBareLineFeed = 8, kScreenChanged = 16, kOverwritten = 32, kCannotUndo = 64, kCannotRedo = 128 }; };

}  // namespace ttysig
