// Linux's /proc.
#pragma once

#include "processes.h"

namespace ttysig {

// False if /proc is empty, or numbers the processes of another pid namespace.
bool procIsOurs();

// As visitSession, without /proc.
int visitSessionBlindly(pid_t session, Pids except, ProcessVisitor visit, void* context);

}  // namespace ttysig
