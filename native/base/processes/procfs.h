// Linux's /proc.
#pragma once

#include "table.h"

namespace ttysig {

// These read the start of a file, and return its size: 0 if it cannot be read.
size_t readFile(const char* path, char* buffer, size_t size);
size_t readProcFile(pid_t pid, const char* name, char* buffer, size_t size);

// False for a thread but the first, whose number comes from the same supply, and for one that is
// gone.
bool leadsProcess(pid_t thread);

// False if /proc is empty, or numbers the processes of another pid namespace.
bool procIsOurs();

// As visitSession, without /proc.
int visitSessionBlindly(pid_t session, Pids except, ProcessVisitor visit, void* context);

}  // namespace ttysig
