// The side channel to the test process. lib/testing/session/protocol.ts is the other half.
#pragma once

#include <cstddef>
#include <cstdint>

#include "../common/origin.h"

namespace ttysig {

// The descriptors that the supervisor starts with.
constexpr int kChannel = 0;
constexpr int kMaster = 1;
constexpr int kSlave = 2;

// The most that one kWrite or kPress carries.
constexpr size_t kMaxInput = 65536;

// From kWrite on, `a` is an id, and a kDone answers it.
enum class Request : int32_t {
  kSetUp,  // a: StartFlags
  kStart,  // b: argc; payload: cwd, argv and environment, each ended by NUL
  kKill,   // a: signal, b: to the whole group
  kWrite,  // b: by the settings, a key in it should signal; payload: input
  kPress,  // b: by the settings, the key should signal; payload: input
  kForeground,
  kBackground,
  kHangUp,
  kSync,
};

enum StartFlags { kInBackground = 1, kOrphaned = 2, kTraced = 4, kDescendants = 8, kLeader = 16 };

enum class Report : int32_t {
  kStarted,  // a: the program's pid, b: the witness's, c: the supervisor's
  kFailed,   // a: errno, b: Step
  kOutput,   // payload: output
  kSignal,   // a: signal, b: Origin, c: sender, d: the group if it is not the job's
  kStopped,  // a: signal
  kContinued,
  kExited,    // a: code, b: signal, c: dumped core
  kFinished,  // no process of the job is left
  kHungUp,
  // a: id, b: errno, d: the foreground group. c: for kPress, a bit for each signal that the key
  // raised; for kSync, whether input still waits for room.
  kDone,
  kLost,       // a: Victim
  kEnded,      // the session is empty; the last report
  kDelivery,   // a: signal, b: Origin, c: sender, d: the process that got it
  kGroupStop,  // a: a traced thread, b: job control has it stopped
  kDeath,      // a: a traced process, b: the signal that killed it
  kOutlived,   // a: a process that went on sleeping after the program had ended
  kVacated,    // the session is empty, but processes that have left it are still there
};

enum class Step : int32_t { kSetUp, kChdir, kExec, kTrace, kDescendants };
enum class Victim : int32_t { kWitness, kTracer, kReaper };

// The result of a kPress whose key was not typed, because its signal could not have been seen.
constexpr uint32_t kUnobservable = 1;

// A frame is this header, in the machine's byte order, then `size` bytes of payload.
struct Header {
  int32_t type;
  uint32_t size;
  int32_t a, b, c, d;
};

// A failure to send is not reported: the next read of the channel finds it closed.
void report(Report type, int32_t a = 0, int32_t b = 0, int32_t c = 0, int32_t d = 0);

}  // namespace ttysig
