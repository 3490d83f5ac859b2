// The files in this folder make Linux answer our binaries as macOS or a BSD would, where that
// differs in a way that the linker's --wrap can reach. `npm run test:simulated` links them in.
#pragma once

#include <cerrno>

#define WRAP(Result, name, ...)                 \
  extern "C" Result __real_##name(__VA_ARGS__); \
  extern "C" Result __wrap_##name(__VA_ARGS__)
