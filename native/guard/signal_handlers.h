// The guards' signal handlers. They replace only a signal's default action, so the program's own
// listeners work as they do without us. But during a loan and under protect(), we see SIGINT,
// SIGQUIT and SIGTSTP before a listener does. Each function needs the registry's lock. After an
// overflow of the native stack, a handler cannot run in a thread that has no alternate stack.
#pragma once

#include "registry.h"

namespace ttysig {

// Installs our handler for a signal, if the signal would now stop or end the process.
void installHandler(const Locked& registry, int signal);
void installHandlers(const Locked& registry);
// As installHandlers, but only for signals that have their default action.
void installOverDefaults(const Locked& registry);
// Puts back the actions that we replaced. Keeps the handlers that preserveOnExit needs.
void removeHandlers(const Locked& registry);

// Call it after any change of the guards. During a loan, the keys' signals are left to the child.
void noteLoans(const Locked& registry);
// Call it before the program sends itself SIGSTOP. The caller reacquires the terminals afterwards.
void expectContinue(const Locked& registry);
// Restores the terminals, and ends the process by a signal, even if that signal has listeners.
void dieBy(const Locked& registry, int signal);

// Restores the terminals, sends SIGTSTP to our process group, and returns when we are continued.
void stopGroup(const Locked& registry);

}  // namespace ttysig
