#pragma once

#include <string>

#include "../common/fd.h"

namespace ttysig {

// The device that programs open: a pty's slave, whichever end `fd` is. Returns 0 or a negative
// errno.
int terminalPath(int fd, std::string& path);

// NetBSD and OpenBSD may say so of a slave too.
bool isPtyMaster(int fd);

// Opens a pty whose ends are closed on exec. Returns 0 or a negative errno.
int openPty(Fd& master, Fd& slave, std::string& path);

}  // namespace ttysig
