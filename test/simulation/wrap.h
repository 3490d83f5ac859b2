// The files in this folder make Linux answer our binaries as macOS or a BSD would, where that
// differs in a way that the linker's --wrap can reach. `npm run test:simulated` links them in.
//
// DSUSP, the process tables and kqueue are not simulated, so macOS's code for them is only
// compiled. Each system's constants and errnos are tried in test/termios/other-systems.test.ts.
#pragma once

#include <cerrno>
#include <cstdlib>
#include <cstring>

// Where NetBSD differs from the others, TTYSIG_SIMULATE=netbsd gives a program its way.
inline const bool netbsd =
    getenv("TTYSIG_SIMULATE") && !strcmp(getenv("TTYSIG_SIMULATE"), "netbsd");

#define WRAP(Result, name, ...)                 \
  extern "C" Result __real_##name(__VA_ARGS__); \
  extern "C" Result __wrap_##name(__VA_ARGS__)
