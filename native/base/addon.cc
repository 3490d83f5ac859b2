#include "bind.h"

namespace {

// That of package.json. A bundled program may find the addon of any release beside it.
std::string version() { return TTYSIG_VERSION; }

Napi::Object initialize(Napi::Env, Napi::Object exports) {
  ttysig::expose<version>(exports, "version");
  ttysig::exposeConstants(exports);
  ttysig::exposeTerminalCalls(exports);
  ttysig::exposeGroupCalls(exports);
  ttysig::exposeProcessCalls(exports);
  ttysig::exposeSupervisorCalls(exports);
  ttysig::exposeGuardCalls(exports);
  ttysig::exposeProtectCalls(exports);
  ttysig::exposeRawModeCalls(exports);
  ttysig::exposeCopyCalls(exports);
  ttysig::exposeHelperCalls(exports);
  ttysig::exposeLauncherCalls(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(ttysig, initialize)
