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

// What the two send over their link. The other way goes first the group to join, then single bytes,
// each of which asks the witness for a kSynced. That follows the notes of all signals sent until
// then.
struct Note {
  enum Kind : int32_t {
    kWitnessReady,  // a: its pid
    kKeeperReady,
    kFailed,  // a: errno
    kSignal,  // a: signal, b: si_code, c: si_pid
    kSynced,
    kWitnessStopped,
    kWitnessGone,
    kProgramStatus,  // a: a wait status
  };
  Kind kind;
  int32_t a, b, c;
};

// Turns this process into the keeper of a new witness. Every signal must be blocked.
[[noreturn]] void runKeeper(int link);

}  // namespace ttysig
