#include "bind.h"

namespace ttysig {
namespace {

// That of package.json. A bundled program may find the addon of any release beside it.
std::string version() { return TTYSIG_VERSION; }

const Exports exports = {CALL(version)};

Napi::Object initialize(Napi::Env env, Napi::Object object) {
  for (const auto [name, make] : Exports::all()) object.Set(name, make(env, name));
  return object;
}

}  // namespace

std::vector<Call>& Exports::all() {
  static std::vector<Call> calls;
  return calls;
}

NODE_API_MODULE(ttysig, initialize)

}  // namespace ttysig
