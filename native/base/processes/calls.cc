#include "../bind.h"
#include "table.h"

namespace ttysig {
namespace {

template <auto forEach>
Napi::Value listProcesses(int root, napi_env env) {
  Napi::Array list = Napi::Array::New(env);
  const int error = forEach(root, {}, [&](const Process& process) {
    if (process.state == ProcessState::kDead) return;
    char arguments[4096];
    const size_t size = readArguments(process.pid, arguments, sizeof arguments);
    list.Set(list.Length(),
             tuple(env, process.pid, process.ppid, process.pgid, static_cast<int>(process.state),
                   std::string(arguments, size), process.uninterruptible, process.ignoresStop));
  });
  return error ? failure(env, error == kPidsOnly ? ENOSYS : -error) : list;
}

std::string programOf(int pid) {
  // PROC_PIDPATHINFO_MAXSIZE in xnu's <sys/proc_info.h>.
  char path[4096];
  return {path, readProgram(pid, path, sizeof path)};
}

const Exports exports = {callNamed<listProcesses<forEachInSession>>("listSession"),
                         callNamed<listProcesses<forEachDescendant>>("listDescendants"),
                         CALL(programOf)};

}  // namespace
}  // namespace ttysig
