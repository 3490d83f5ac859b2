// The guards' signal handlers. They stand in for a signal's default action, so that the program's
// own listeners work as without us. Only the keys' signals are looked at before a listener gets
// them, during a loan and under protect(). Each function needs the registry's lock.
#pragma once

#include "registry.h"

namespace ttysig {

// Installs our handler for a signal, if it would stop or end the process as things stand.
void arm(const Locked& registry, int signal);
void armAll(const Locked& registry);
// As armAll, but only for signals that have their default action.
void armDefaults(const Locked& registry);
// Puts back what we replaced, but for the handlers that preserveOnExit needs.
void disarm(const Locked& registry);

// After any change of the layers: gives the keys' signals to a loan's child, or takes them back.
void noteLoans(const Locked& registry);
// Before a SIGSTOP of our own, after which the caller takes the terminals back.
void expectContinue(const Locked& registry);
// Gives the terminals up, and ends the process by a signal, whatever its listeners.
void dieBy(const Locked& registry, int signal);

// Lends the terminals, sends SIGTSTP to our process group, and returns when we are continued.
void stopGroup(const Locked& registry);

}  // namespace ttysig
