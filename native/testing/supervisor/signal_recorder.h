// The signal recorder sits in the job's process group and records each signal that the group gets.
//
// A group counts as orphaned unless a member has a parent elsewhere in the session (setpgid(2),
// NOTES), so as the supervisor's child it would keep the job from ever being orphaned. Hence
// the recorder parent, which leaves the session, and is also the parent of an orphaned program.
#pragma once

#include <sys/types.h>

#include <cstdint>

namespace ttysig {

// What the two send over their link. The other way goes first the group to join, then one request
// at a time.
struct RecorderMessage {
  enum Kind : int32_t {
    kRecorderReady,  // with its pid
    kParentReady,
    kFailed,  // with errno as the code
    kSignal,  // with si_code, si_pid and the signal
    kSynced,  // follows the messages of all signals sent before the kSync
    kRecorderStopped,
    kRecorderGone,
    kProgramStatus,  // with a wait status as the code
  };
  Kind kind;
  int32_t code = 0;
  pid_t pid = 0;
  int32_t signal = 0;
};

enum class RecorderRequest : char { kSync, kLeave };

void sendRequest(int link, RecorderRequest what);

// Turns this process into the parent of a new recorder. Every signal must be blocked. `program`
// is its child already, if the job starts orphaned.
[[noreturn]] void runRecorderParent(int link, pid_t program = 0);

// Returns the recorder's pid, once it is in `group` and its parent has left the session; or -1,
// with errno set.
pid_t attachRecorder(int link, pid_t group);

// Waits for a recorder parent whose children are ending.
void collectRecorderParent(pid_t recorderParent, int link);

}  // namespace ttysig
