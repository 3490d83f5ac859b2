#pragma once

#include <string>
#include <vector>

#include "../base/fd.h"

namespace ttysig {

// The device that programs open: a pty's slave, whichever end `fd` is. Returns 0 or a negative
// errno.
int terminalPath(int fd, std::string& path);

// The descriptors past the standard three that are the master of a pty. NetBSD and OpenBSD may
// count slaves too.
std::vector<int> findPtyMasters();

// Opens a pty whose ends are closed on exec. Returns 0 or a negative errno.
int openPty(Fd& master, Fd& slave, std::string& path);

}  // namespace ttysig
