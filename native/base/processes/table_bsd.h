// What the three BSDs' process tables have in common: sysctl(3), under KERN_PROC.
#pragma once

// The other system headers need <sys/param.h> first.
#include <sys/param.h>

#include <sys/proc.h>
#include <sys/sysctl.h>
#ifdef __FreeBSD__
#include <sys/user.h>
#endif

#include "table.h"

namespace ttysig {

#if defined(__FreeBSD__)
using Entry = kinfo_proc;
constexpr int kTable = KERN_PROC, kNameLength = 4, kAllProcesses = KERN_PROC_PROC;
#elif defined(__NetBSD__)
using Entry = kinfo_proc2;
constexpr int kTable = KERN_PROC2, kNameLength = 6, kAllProcesses = KERN_PROC_ALL;
#else
using Entry = kinfo_proc;
constexpr int kTable = KERN_PROC, kNameLength = 6, kAllProcesses = KERN_PROC_ALL;
#endif

int queryTable(int kind, pid_t id, Entry* entries, size_t* size);
// Each system's file defines this.
Process processOf(const Entry& entry);

}  // namespace ttysig
