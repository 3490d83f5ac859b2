// Linux's /proc.
#pragma once

#include "sweep.h"

namespace ttysig {

// These read the start of a file, and return its size: 0 if it cannot be read.
size_t readFile(const char* path, char* buffer, size_t size);
size_t readProcFile(pid_t pid, const char* name, char* buffer, size_t size);

// Threads and processes share one range of ids. True only for a process's first thread: tgkill(2).
bool leadsProcess(pid_t thread);

// False if /proc is empty, or numbers the processes of another namespace: pid_namespaces(7).
bool procIsOurs();

// Visits the names in a folder that are numbers. Returns 0 or a negative errno.
int forEachNumberIn(const char* path, Visitor<int> visit);

// Shows `sweep` the process `root`, and each since `noteSessionStart`. Returns false if those are
// many, or may not be all that `root` has started. The whole table must then be read.
bool sweepRecentPids(pid_t root, Sweep& sweep);

// As forEachInSession, without /proc.
int forEachWithoutProc(pid_t session, Pids except, ProcessVisitor visit);

}  // namespace ttysig
