// What the supervisor does differently from system to system.
#pragma once

#include <signal.h>

#include "channel.h"

namespace ttysig {

void closeDescriptorsFrom(int first);

// Gives every signal its default action.
void resetSignals();

// Makes orphaned descendants our children, where possible, so that they leave no zombies.
void adoptOrphans();

// Who sent a signal that the supervisor did not.
Origin originOf(int code, pid_t sender);

// Whether the terminal has certainly acted on all that was written to the master.
bool inputProcessed();

}  // namespace ttysig
