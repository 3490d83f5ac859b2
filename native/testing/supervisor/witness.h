// The witness sits in the job's process group and notes each signal that the group gets.
//
// A group counts as orphaned unless a member has a parent elsewhere in the session, so a witness
// that was the supervisor's child would keep the job from ever being orphaned. Its parent is the
// keeper, which leaves the session. The keeper is also the parent of a program that starts
// orphaned.
#pragma once

#include <sys/types.h>

#include <cstdint>

namespace ttysig {

// What the two send over their link. The other way goes first the group to join, then an Ask at a
// time.
struct Note {
  enum Kind : int32_t {
    kWitnessReady,  // with its pid
    kKeeperReady,
    kFailed,  // with errno as the code
    kSignal,  // with si_code, si_pid and the signal
    kSynced,  // follows the notes of all signals sent before the kSync
    kWitnessStopped,
    kWitnessGone,
    kProgramStatus,  // with a wait status as the code
  };
  Kind kind;
  int32_t code = 0;
  pid_t pid = 0;
  int32_t signal = 0;
};

enum class Ask : char { kSync, kLeave };

void ask(int link, Ask what);

// Turns this process into the keeper of a new witness. Every signal must be blocked. `program`
// is its child already, if the job starts orphaned.
[[noreturn]] void runKeeper(int link, pid_t program = 0);

// Returns the witness's pid, once it is in `group` and its keeper has left the session; or -1, with
// errno set.
pid_t callWitness(int link, pid_t group);

// Waits for a keeper whose children are ending.
void collectKeeper(pid_t keeper, int link);

}  // namespace ttysig
