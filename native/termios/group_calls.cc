#include <termios.h>

#include "../base/bind.h"
#include "device.h"
#include "system_call.h"

namespace ttysig {
namespace {

int foregroundGroup(int fd) {
  return onForeground(fd, [&] { return tcgetpgrp(fd); });
}

int setForegroundGroup(int fd, int group) {
  return onForeground(fd, [&] { return tcsetpgrp(fd, group); });
}

int terminalSession(int fd) {
  return onTerminal(fd, [&] { return sessionOfTerminal(fd); });
}
int groupOf(int pid) { return orErrno(getpgid(pid)); }
int setGroup(int pid, int group) { return orErrno(setpgid(pid, group)); }
int sessionOf(int pid) { return orErrno(getsid(pid)); }

}  // namespace

void exposeGroupCalls(Napi::Object exports) {
  expose<foregroundGroup>(exports, "tcgetpgrp");
  expose<setForegroundGroup>(exports, "tcsetpgrp");
  expose<terminalSession>(exports, "tcgetsid");
  expose<groupOf>(exports, "getpgid");
  expose<setGroup>(exports, "setpgid");
  expose<sessionOf>(exports, "getsid");
}

}  // namespace ttysig
