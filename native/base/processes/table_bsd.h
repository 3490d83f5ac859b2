// What the three BSDs' process tables have in common: sysctl(3), under KERN_PROC. Each system's
// file defines these two for its own type of entry.
#pragma once

// The other system headers need <sys/param.h> first.
#include <sys/param.h>

#include <sys/proc.h>
#include <sys/sysctl.h>

#include <cstdlib>

#include "table.h"

namespace ttysig {

template <typename Entry>
int queryTable(int kind, pid_t id, Entry* entries, size_t* size);
template <typename Entry>
Process processOf(const Entry& entry);

// Visits the processes that a KERN_PROC_ constant and its argument select.
template <typename Entry, typename Visit>
int visitTable(int kind, pid_t id, Visit visit) {
  size_t size = 0;
  if (queryTable<Entry>(kind, id, nullptr, &size) == -1) return -errno;
  // With room for processes that start between the two calls.
  size = 2 * size + 16 * sizeof(Entry);
  Entry* entries = static_cast<Entry*>(malloc(size));
  if (!entries) return -ENOMEM;
  const int result = orErrno(queryTable(kind, id, entries, &size));
  for (size_t index = 0; result == 0 && index < size / sizeof(Entry); index++) {
    visit(processOf(entries[index]));
  }
  free(entries);
  return result;
}

// Processes run while the kernel reads its table. So the table can lack a parent that ends
// meanwhile, and also the child that it has just forked. `search` runs again if it finds no one
// alive, because that answer ends a job.
template <typename Search>
int searchTwiceIfEmpty(ProcessVisitor visit, void* context, Search search) {
  bool anyAlive = false;
  auto note = [&](const Process& process) {
    anyAlive |= process.state != ProcessState::kDead;
    visit(process, context);
  };
  const int result = search(callVisitor<decltype(note)>, &note);
  return result < 0 || anyAlive ? result : search(visit, context);
}

template <typename Entry>
int visitSessionEntries(pid_t session, Pids except, ProcessVisitor visit, void* context) {
  return searchTwiceIfEmpty(visit, context, [&](ProcessVisitor found, void* self) {
    return visitTable<Entry>(KERN_PROC_SESSION, session, [&](const Process& process) {
      if (!contains(except, process.pid)) found(process, self);
    });
  });
}

}  // namespace ttysig
