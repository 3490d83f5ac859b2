#include "../bind.h"
#include "tree.h"

namespace ttysig {

bool read(napi_env env, napi_value value, Tree*& out) {
  return napi_get_value_external(env, value, reinterpret_cast<void**>(&out)) == napi_ok;
}

namespace {

void addRow(Napi::Array list, const Process& process) {
  if (process.state == ProcessState::kDead) return;
  char arguments[4096];
  const size_t size = readArguments(process.pid, arguments, sizeof arguments);
  list.Set(list.Length(), tuple(list.Env(), process.pid, process.ppid, process.pgid,
                                static_cast<int>(process.state), std::string(arguments, size),
                                process.uninterruptible, process.ignoresStop));
}

template <auto forEach>
Napi::Value listProcesses(int root, napi_env env) {
  Napi::Array list = Napi::Array::New(env);
  const int error = forEach(root, {}, [&](const Process& process) { addRow(list, process); });
  return error ? failure(env, error == kPidsOnly ? ENOSYS : -error) : list;
}

Napi::Value newTree(int child, napi_env env) {
  Process process;
  if (!readProcess(child, process) || process.ppid != getpid()) return Napi::Env(env).Undefined();
  return Napi::External<Tree>::New(env, new Tree(child), [](Napi::Env, Tree* old) { delete old; });
}

Napi::Value listTree(Tree* tree, int group, bool ending, napi_env env) {
  const Napi::Array list = Napi::Array::New(env);
  tree->update(group, ending, [&](const Process& process) { addRow(list, process); });
  return list;
}

bool signalMember(Tree* tree, int pid, int signal) { return tree->signal(pid, signal); }

std::string programOf(int pid) {
  // PROC_PIDPATHINFO_MAXSIZE in xnu's <sys/proc_info.h>.
  char path[4096];
  return {path, readProgram(pid, path, sizeof path)};
}

const Exports exports = {callNamed<listProcesses<forEachInSession>>("listSession"),
                         callNamed<listProcesses<forEachDescendant>>("listDescendants"),
                         CALL(newTree),
                         CALL(listTree),
                         CALL(signalMember),
                         CALL(programOf)};

}  // namespace
}  // namespace ttysig
