// The two helpers of spawnForeground.
//
//   start LINK OWN_GROUP FILE ARGV…    becomes the program, once the launcher says so
//   keep LAUNCHER CHILD GROUPING       see keeper.h
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "../../base/fd.h"
#include "../../base/signals.h"
#include "watchdog.h"

namespace ttysig {
namespace {

// A script without a #! line. Not every execvp has the shell read it, as glibc's and all shells do.
// `line` is FILE ARGV…, and has two free slots before it.
void runAsScript(char** line) {
  line[1] = line[0];
  line[0] = const_cast<char*>("exec \"$0\" \"$@\"");
  line[-1] = const_cast<char*>("-c");
  line[-2] = const_cast<char*>("sh");
  execv("/bin/sh", line - 2);
}

// Node can give a child no process group of its own but by a new session, and cannot hold it back.
// Here it waits while the launcher starts the keeper and hands the terminal over, so the program
// has both from its first instruction. `link` closes at the exec, or carries its errno.
[[noreturn]] void runStarter(int link, bool ownGroup, char** line) {
  if (fcntl(link, F_SETFD, FD_CLOEXEC) == -1 || (ownGroup && setpgid(0, 0) == -1)) _exit(126);
  {
    const ScopedMask blocked(SIG_BLOCK, allSignals());
    char sign = 0;
    if (!writeAll(link, &sign, 1) || !readAll(link, &sign, 1)) _exit(126);
  }
  execvp(line[0], line + 1);
  const int error = errno;
  if (error == ENOEXEC) runAsScript(line);
  send(link, &error, sizeof error, MSG_NOSIGNAL);
  _exit(error == ENOENT ? 127 : 126);
}

}  // namespace
}  // namespace ttysig

int main(int count, char** words) {
  using namespace ttysig;
  if (count >= 6 && strcmp(words[1], "start") == 0) {
    runStarter(atoi(words[2]), atoi(words[3]), words + 4);
  }
  if (count == 5 && strcmp(words[1], "keep") == 0 && atoi(words[3]) > 1 &&
      getsid(atoi(words[3])) == getsid(0)) {
    runWatchdog(atoi(words[2]), atoi(words[3]), static_cast<Grouping>(atoi(words[4])));
  }
  if (count == 1)
    fputs("ttysig-launcher is a part of spawnForeground, and is started by it.\n", stderr);
  return 2;
}
