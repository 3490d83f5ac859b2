#include <dlfcn.h>
#include <termios.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>

#include "../bind.h"
#include "../pty.h"
#include "handlers.h"
#include "watcher.h"

namespace ttysig {
namespace {

// What no handler touches. Its mutex keeps threads from adding and removing guards at the same
// time, and is taken before the registry's lock. Never destroyed, like the registry.
struct Owners {
  std::mutex mutex;
  std::map<napi_env, bool> isWorker;
  Watcher watcher;
  int lastId = 0;
};
Owners& owners = *new Owners;
using OwnersLock = std::lock_guard<std::mutex>;

// A descriptor of our own, which the caller cannot close, and on which a write cannot hang a
// handler.
Fd reopen(int fd) {
  constexpr int kFlags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
  std::string path;
  Fd own(terminalPath(fd, path) == 0 ? open(path.c_str(), kFlags) : -1);
  // After su, or in a container, the path may be forbidden or missing.
  if (!own && isControlling(fd)) own.reset(open("/dev/tty", kFlags));
  if (!own) own.reset(fcntl(fd, F_DUPFD_CLOEXEC, 3));
  return own;
}

// Removes the layers that match, latest first, and all that only they needed.
template <typename Matches>
void removeLayers(Matches matches) {
  // Freed after the lock is released.
  std::list<Layer> layers;
  std::list<Terminal> unguarded;
  bool none;
  {
    const Locked registry;
    if (registry->ended) return;
    auto& terminals = registry->terminals;
    for (auto next = terminals.begin(); next != terminals.end();) {
      const auto terminal = next++;
      for (const auto& all = terminal->layers();;) {
        const auto layer = std::find_if(all.rbegin(), all.rend(), matches);
        if (layer == all.rend()) break;
        terminal->remove(layer->id, layers);
      }
      if (terminal->layers().empty()) unguarded.splice(unguarded.end(), terminals, terminal);
    }
    none = terminals.empty();
    if (none) disarm(registry);
  }
  if (none) {
    owners.watcher.stop();
  } else {
    owners.watcher.wake();
  }
}

void onProcessEnd() {
  // What C code has buffered must go out before its descriptor is redirected.
  fflush(stdout);
  Locked()->end();
}

// Node resets the terminal before the atexit handlers run when its event loop ends by itself, and
// skips this hook in process.exit(), so both are needed.
void onEnvironmentEnd(void* env) {
  const OwnersLock lock(owners.mutex);
  const bool worker = owners.isWorker[static_cast<napi_env>(env)];
  owners.isWorker.erase(static_cast<napi_env>(env));
  if (worker) {
    removeLayers([&](const Layer& layer) { return layer.worker == env; });
  } else {
    onProcessEnd();
  }
}

int prepareGuards(bool worker, napi_env env) {
  const OwnersLock lock(owners.mutex);
  [[maybe_unused]] static const int once = [] {
    // Node unloads an addon when the last worker that used it ends.
    Dl_info self;
    if (dladdr(reinterpret_cast<void*>(onProcessEnd), &self)) {
      dlopen(self.dli_fname, RTLD_LAZY | RTLD_NODELETE);
    }
#ifdef __linux__
    at_quick_exit(onProcessEnd);  // Bun's way out
#endif
    return atexit(onProcessEnd);
  }();
  if (owners.isWorker.emplace(env, worker).second) {
    napi_add_env_cleanup_hook(env, onEnvironmentEnd, env);
  }
  return 0;
}

int addLayer(std::list<Terminal>& fresh, std::list<Layer>& layer, const Modes& cooked,
             Modes& taken) {
  const Locked registry;
  auto& terminals = registry->terminals;
  if (terminals.empty()) armAll(registry);
  auto terminal = std::find_if(terminals.begin(), terminals.end(), [&](const Terminal& known) {
    return sameTerminal(known.fd(), fresh.front().fd());
  });
  if (terminal == terminals.end()) {
    terminal = fresh.begin();
    terminals.splice(terminals.end(), fresh);
  }
  return terminal->add(layer, cooked, taken);
}

// Returns the guard's id; or 0, with the kernel's version in `values`, if it took only a part.
int addGuard(int fd, Modes* values, Modes* mask, Modes* cooked, const std::string& enter,
             const std::string& leave, bool overNodeRaw, bool secret, napi_env env) {
  if (!isatty(fd)) return -errno;
  Fd own = reopen(fd);
  if (!own) return -errno;
  const OwnersLock lock(owners.mutex);
  const auto owner = owners.isWorker.find(env);
  if (owner == owners.isWorker.end()) return -EINVAL;
  if (const int error = owners.watcher.start()) return error;

  const int id = ++owners.lastId;
  std::list<Terminal> fresh;
  fresh.emplace_back(std::move(own));
  std::list<Layer> layer = {
      {id, owner->second ? env : nullptr, *mask, *values, enter, leave, overNodeRaw, secret}};
  const int result = addLayer(fresh, layer, *cooked, *values);
  if (result == 0) {
    owners.watcher.wake();
    return id;
  }
  removeLayers([](const Layer&) { return false; });
  return result == kNotApplied ? 0 : result;
}

int removeGuard(int id) {
  const OwnersLock lock(owners.mutex);
  removeLayers([&](const Layer& layer) { return layer.id == id; });
  return 0;
}

int guardDescriptor(int id) {
  const Locked registry;
  for (const Terminal& terminal : registry->terminals) {
    for (const Layer& layer : terminal.layers()) {
      if (layer.id == id) return terminal.fd();
    }
  }
  return -EBADF;
}

int reapplyGuards(int fd) {
  const Locked registry;
  for (Terminal& terminal : registry->terminals) {
    if (!registry->ended && sameTerminal(terminal.fd(), fd)) terminal.reapplyOverNodeRaw();
  }
  return 0;
}

int rearm(int signal) {
  const Locked registry;
  if (!registry->terminals.empty()) arm(registry, signal);
  return 0;
}

int suspend() {
  // With no controlling terminal there is no shell to continue us.
  if (!Fd(open("/dev/tty", O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC))) return -errno;
  stopGroup(Locked());
  return 0;
}

int claimForeground(int fd) {
  const Locked registry;
  if (tcsetpgrp(fd, getpgrp()) == -1) return -errno;
  registry->reassert();
  return 0;
}

int preserveOnExit() {
  const Locked registry;
  registry->preserveOnExit = true;
  arm(registry, SIGINT);
  arm(registry, SIGTERM);
  return 0;
}

int cutOffIfHarmful(int fd) {
  Locked()->cutOffIfHarmful(fd);
  return 0;
}

bool isNonBlocking(int fd) { return fcntl(fd, F_GETFL) & O_NONBLOCK; }

}  // namespace

void exposeGuardCalls(Napi::Object exports) {
  expose<prepareGuards>(exports, "prepareGuards");
  expose<addGuard>(exports, "addGuard");
  expose<removeGuard>(exports, "removeGuard");
  expose<guardDescriptor>(exports, "guardDescriptor");
  expose<reapplyGuards>(exports, "reapplyGuards");
  expose<rearm>(exports, "rearm");
  expose<suspend>(exports, "suspend");
  expose<claimForeground>(exports, "claimForeground");
  expose<preserveOnExit>(exports, "preserveOnExit");
  expose<cutOffIfHarmful>(exports, "cutOffIfHarmful");
  expose<sameTerminal>(exports, "sameTerminal");
  expose<isNonBlocking>(exports, "isNonBlocking");
}

}  // namespace ttysig
