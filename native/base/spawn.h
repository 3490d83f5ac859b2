// Starts one of our own executables. child_process would fork, which takes longer the larger the
// heap.
#pragma once

#include <spawn.h>

#include <initializer_list>

#include "signals.h"

namespace ttysig {

#if defined(POSIX_SPAWN_CLOEXEC_DEFAULT)
constexpr short kSystemSpawnFlags = POSIX_SPAWN_CLOEXEC_DEFAULT;
#elif defined(POSIX_SPAWN_USEVFORK)
constexpr short kSystemSpawnFlags = POSIX_SPAWN_USEVFORK;  // for old glibc: posix_spawn(3)
#else
constexpr short kSystemSpawnFlags = 0;
#endif

// It gets `descriptors` as 0, 1 and so on, no environment, and every signal blocked. It joins
// `group`, unless that is 0. Returns 0 or an errno.
inline int spawnHelper(pid_t& pid, char* const argv[], std::initializer_list<int> descriptors,
                       pid_t group = 0) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  const sigset_t blocked = allSignals();
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setpgroup(&attributes, group);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | kSystemSpawnFlags |
                                            (group ? POSIX_SPAWN_SETPGROUP : 0));
  int error = 0;
  int target = 0;
  for (const int fd : descriptors) {
    if (!error) error = posix_spawn_file_actions_adddup2(&actions, fd, target++);
  }
  char* const environment[] = {nullptr};
  if (!error) error = posix_spawn(&pid, argv[0], &actions, &attributes, argv, environment);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return error;
}

}  // namespace ttysig
