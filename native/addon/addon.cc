#include "bind.h"

namespace {

Napi::Object initialize(Napi::Env, Napi::Object exports) {
  ttysig::exposeConstants(exports);
  ttysig::exposeTerminalCalls(exports);
  ttysig::exposeProcessCalls(exports);
  ttysig::exposeSupervisorCalls(exports);
  ttysig::exposeGuardCalls(exports);
  ttysig::exposeStreamCalls(exports);
  ttysig::exposeCopyCalls(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(ttysig, initialize)
