// Linux's /proc.
#pragma once

#include "table.h"

namespace ttysig {

// These read the start of a file, and return its size: 0 if it cannot be read.
size_t readFile(const char* path, char* buffer, size_t size);
size_t readProcFile(pid_t pid, const char* name, char* buffer, size_t size);

// Threads and processes share one range of ids. True only for a process's first thread: tgkill(2).
bool leadsProcess(pid_t thread);

// False if /proc is empty, or numbers the processes of another namespace: pid_namespaces(7).
bool procIsOurs();

// As visitSession, without /proc.
int visitSessionWithoutProc(pid_t session, Pids except, ProcessVisitor visit, void* context);

}  // namespace ttysig
