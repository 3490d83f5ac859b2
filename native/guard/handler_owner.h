// Whose handler a signal has, by where its code lies. Async-signal-safe, once the addon has loaded.
#pragma once

#include <dlfcn.h>
#include <signal.h>

#include "../base/platform.h"
#include "libraries.h"

namespace ttysig {

using Action = struct sigaction;

inline Action actionOf(int signal) {
  Action action = {};
  sigaction(signal, nullptr, &action);
  return action;
}

inline bool isDefault(const Action& action) { return action.sa_handler == SIG_DFL; }

inline const void* codeOf(const Action& action) {
  return reinterpret_cast<const void*>(action.sa_handler);
}

// Both are the executable, unless it was linked with a shared libnode or libuv. They are never
// destroyed, since handlers outlive static destructors.
inline const Library& runtimeCode =
    *new Library(libraryOf(dlsym(RTLD_DEFAULT, "napi_get_version")));
inline const Library& libuvCode = *new Library(libraryOf(dlsym(RTLD_DEFAULT, "uv_signal_start")));

// Node starts with a handler for SIGINT and SIGTERM that resets the terminal and raises the signal
// again: SignalExit in its src/node.cc. SA_RESETHAND tells it from Node's other handlers. xnu's
// sigaction does not report that flag, so on macOS it is the one found at load. SIGTERM tells best,
// since Node's SigintWatchdogHelper has a second handler for SIGINT, which interrupts a script.
inline const void* const nodeExitHandlerAtLoad = []() -> const void* {
  for (const int signal : {SIGTERM, SIGINT}) {
    const Action action = kDarwin ? actionOf(signal) : Action{};
    if (runtimeCode.contains(codeOf(action)) && !(action.sa_flags & (SA_RESTART | SA_SIGINFO))) {
      return codeOf(action);
    }
  }
  return nullptr;
}();

inline bool isNodeExitHandler(int signal, const Action& action) {
  return (signal == SIGINT || signal == SIGTERM) && runtimeCode.contains(codeOf(action)) &&
         (action.sa_flags & SA_RESETHAND || codeOf(action) == nodeExitHandlerAtLoad);
}

// Any other handler is an addon's or a preloaded library's, and is left alone.
inline bool isRuntimes(const Action& action) {
  return libuvCode.contains(codeOf(action)) || runtimeCode.contains(codeOf(action));
}

// The handler that serves JavaScript's listeners: uv__signal_handler in libuv's src/unix/signal.c.
// It takes no siginfo, unlike Deno's, which calls the handler before it.
inline bool isListener(const Action& action) {
  return !(action.sa_flags & SA_SIGINFO) && isRuntimes(action);
}

}  // namespace ttysig
