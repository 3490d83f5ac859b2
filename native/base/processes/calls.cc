#include "../bind.h"
#include "table.h"

namespace ttysig {
namespace {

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

std::string programOf(int pid) {
  // PROC_PIDPATHINFO_MAXSIZE in xnu's <sys/proc_info.h>.
  char path[4096];
  return {path, readProgram(pid, path, sizeof path)};
}

}  // namespace

void exposeProcessCalls(Napi::Object exports) {
  expose<listSession>(exports, "listSession");
  expose<listDescendants>(exports, "listDescendants");
  expose<ignoresStop>(exports, "ignoresStop");
  expose<programOf>(exports, "programOf");
}

}  // namespace ttysig
