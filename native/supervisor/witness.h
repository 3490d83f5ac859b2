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

// What the two send over their link to the supervisor. Any byte sent the other way asks the witness
// for a kSynced, which follows the notes of all signals sent until then.
struct Note {
  enum Kind : int32_t {
    kWitnessReady,  // a: its pid, b: the program's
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

void sendNote(int link, Note::Kind kind, int32_t a = 0, int32_t b = 0, int32_t c = 0);

// Turns this process into the keeper of a witness in the group of `program`. Every signal must be
// blocked.
[[noreturn]] void runKeeper(int link, pid_t program);

}  // namespace ttysig
