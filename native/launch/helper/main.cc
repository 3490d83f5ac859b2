// The two helpers of spawnForeground.
//
//   start LINK OWN_GROUP FILE ARGV…    becomes the program, once the launcher says so
//   keep LAUNCHER CHILD GROUPING       see watchdog.h. Other releases find a watchdog by `keep`
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "../../base/fd.h"
#include "../../base/signals.h"
#include "watchdog.h"

namespace ttysig {
namespace {

// A script without a #! line. Not every execvp has the shell read it, as glibc's does: exec(3).
// `command` is FILE ARGV…, and has two free slots before it.
void runAsScript(char** command) {
  command[1] = command[0];
  command[0] = const_cast<char*>("exec \"$0\" \"$@\"");
  command[-1] = const_cast<char*>("-c");
  command[-2] = const_cast<char*>("sh");
  execv("/bin/sh", command - 2);
}

// Node can give a child no process group of its own but by a new session, and cannot hold it back.
// Here it waits while the launcher starts the watchdog and hands the terminal over, so the program
// has both from its first instruction. `link` closes at the exec, or carries its errno.
[[noreturn]] void runStarter(int link, bool ownGroup, char** command) {
  if (fcntl(link, F_SETFD, FD_CLOEXEC) == -1 || (ownGroup && setpgid(0, 0) == -1)) _exit(126);
  {
    const ScopedMask blocked(SIG_BLOCK, allSignals());
    char ready = 0;
    if (!writeAll(link, &ready, 1) || !readAll(link, &ready, 1)) _exit(126);
  }
  execvp(command[0], command + 1);
  const int error = errno;
  if (error == ENOEXEC) runAsScript(command);
  send(link, &error, sizeof error, MSG_NOSIGNAL);
  _exit(error == ENOENT ? 127 : 126);
}

}  // namespace
}  // namespace ttysig

int main(int count, char** args) {
  using namespace ttysig;
  if (count >= 6 && strcmp(args[1], "start") == 0) {
    runStarter(atoi(args[2]), atoi(args[3]), args + 4);
  }
  if (count == 5 && strcmp(args[1], "keep") == 0 && atoi(args[3]) != 1 &&
      getsid(atoi(args[3])) == getsid(0)) {
    runWatchdog(atoi(args[2]), atoi(args[3]), static_cast<Grouping>(atoi(args[4])));
  }
  if (count == 1)
    fputs("ttysig-launcher is a part of spawnForeground, and is started by it.\n", stderr);
  return 2;
}
