#include <termios.h>

#include "../common/processes.h"
#include "bind.h"
#include "device.h"
#include "process_facts.h"
#include "terminal_call.h"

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

// `visitAll` takes a visitor, and returns as visitSession does.
template <typename VisitAll>
Napi::Value listProcesses(napi_env env, VisitAll visitAll) {
  Napi::Array list = Napi::Array::New(env);
  uint32_t count = 0;
  const int error = visitAll([&](const Process& process) {
    if (process.state == ProcessState::kDead) return;
    char arguments[4096];
    const size_t size = readArguments(process.pid, arguments, sizeof arguments);
    list.Set(count++,
             tuple(env, process.pid, process.ppid, process.pgid, static_cast<int>(process.state),
                   std::string(arguments, size), process.uninterruptible));
  });
  return error ? failure(env, error == kPidsOnly ? ENOSYS : -error) : list;
}

Napi::Value listSession(int session, napi_env env) {
  return listProcesses(env, [&](auto visit) { return forEachInSession(session, {}, visit); });
}

Napi::Value listDescendants(int reaper, napi_env env) {
  return listProcesses(env, [&](auto visit) { return forEachDescendant(reaper, {}, visit); });
}

}  // namespace

void exposeProcessCalls(Napi::Object exports) {
  expose<foregroundGroup>(exports, "tcgetpgrp");
  expose<setForegroundGroup>(exports, "tcsetpgrp");
  expose<terminalSession>(exports, "tcgetsid");
  expose<groupOf>(exports, "getpgid");
  expose<setGroup>(exports, "setpgid");
  expose<sessionOf>(exports, "getsid");
  expose<listSession>(exports, "listSession");
  expose<listDescendants>(exports, "listDescendants");
  expose<programOf>(exports, "programOf");
  expose<sleepOf>(exports, "sleepOf");
}

}  // namespace ttysig
