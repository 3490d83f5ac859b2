// Which terminal a descriptor or this process has. All but `controllingPath` is async-signal-safe.
#pragma once

#include <sys/types.h>

#include <string>

namespace ttysig {

// tcgetsid, also where the system lacks it.
pid_t sessionOfTerminal(int fd);

bool isControlling(int fd);
bool hasControlling();

// The controlling terminal's own device, not /dev/tty. Empty if it cannot be found.
std::string controllingPath();

// Whether libuv reads this descriptor from a thread that aborts the process if it is replaced. It
// does so with /dev/tty on macOS, where kqueue refuses that device: uv__stream_try_select.
bool isReadBySelect(int fd);

// isatty, but false after a hang-up on every system.
bool isLiveTerminal(int fd);

// Whether a standard descriptor is a terminal that has hung up.
bool hasHungUp(int fd);

}  // namespace ttysig
