#include <dlfcn.h>
#include <termios.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>

#include "../bind.h"
#include "../pty.h"
#include "../terminal_call.h"
#include "handlers.h"
#include "sleeper.h"
#include "watcher.h"
#include "write_back.h"

namespace ttysig {
namespace {

// The state that no signal handler touches. Its mutex keeps threads from adding and removing guards
// at the same time, and is taken before the registry's lock. Never destroyed, like the registry.
struct Owners {
  std::mutex mutex;
  std::map<napi_env, bool> isWorker;
  Sleeper watcher{runWatcher, &Registry::watcherBell};
  Sleeper cutter{runCutter, &Registry::cutterBell};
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

// Removes the layers that match, the latest first. Also drops the terminals, handlers and threads
// that no other layer needs.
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
    noteLoans(registry);
    none = terminals.empty();
    if (none) disarm(registry);
  }
  if (none) {
    owners.watcher.stop();
    if (!Locked()->preserveOnExit) owners.cutter.stop();
  } else {
    owners.watcher.wake();
  }
}

void onProcessEnd() {
  // What C code has buffered must go out before its descriptor is redirected.
  fflush(stdout);
  Locked()->end(Parting::kExit);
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
#if defined(__linux__) || defined(__FreeBSD__) || defined(__NetBSD__)
    at_quick_exit(onProcessEnd);  // Bun's way out
#endif
    return atexit(onProcessEnd);
  }();
  if (owners.isWorker.emplace(env, worker).second) {
    napi_add_env_cleanup_hook(env, onEnvironmentEnd, env);
  }
  return 0;
}

int addLayer(std::list<Terminal>& fresh, std::list<Layer>& layer, RawMode raw, const Modes& cooked,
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
  const int result = terminal->add(layer, raw, cooked, taken);
  for (const int signal : {SIGINT, SIGQUIT, SIGTSTP}) arm(registry, signal);
  noteLoans(registry);
  return result;
}

// Returns the guard's id; or 0, with the kernel's version in `values`, if it took only a part.
int addGuard(int fd, Modes* values, Modes* mask, const std::string& enter, const std::string& leave,
             int traits, RawMode raw, Modes* cooked, napi_env env) {
  if (!isatty(fd)) return -errno;
  Fd own = reopen(fd);
  if (!own) return -errno;
  const OwnersLock lock(owners.mutex);
  const auto owner = owners.isWorker.find(env);
  if (owner == owners.isWorker.end()) return -EINVAL;
  if (const int error = owners.watcher.start()) return error;
  if (kDarwin) owners.cutter.start();

  const int id = ++owners.lastId;
  std::list<Terminal> fresh;
  fresh.emplace_back(std::move(own));
  std::list<Layer> layer;
  layer.push_back({id, owner->second ? env : nullptr, *mask, *values, enter, leave, traits});
  const int result = addLayer(fresh, layer, raw, *cooked, *values);
  if (result == 0) {
    owners.watcher.wake();
    return id;
  }
  removeLayers([](const Layer&) { return false; });
  return result == kNotApplied ? 0 : result;
}

// Returns whether the terminal is lent.
bool retireGuard(int id) {
  const Locked registry;
  Terminal* const terminal = registry->terminalOf(id);
  if (!terminal) return false;
  terminal->retire(*registry->layer(id));
  noteLoans(registry);
  registry->wakeWatcher();
  return terminal->lent();
}

int removeGuard(int id) {
  const OwnersLock lock(owners.mutex);
  removeLayers([&](const Layer& layer) { return layer.id == id; });
  return 0;
}

int guardDescriptor(int id) {
  const Locked registry;
  const Terminal* const terminal = registry->terminalOf(id);
  return terminal ? terminal->fd() : -EBADF;
}

// Returns a descriptor that becomes readable when the guard's JavaScript should call takeResume.
int openBell(int id) {
  Fd bell, ear;
  if (!openPair(bell, ear)) return -errno;
  // The send of macOS ignores MSG_DONTWAIT.
  setNonBlocking(bell.get());
  const Locked registry;
  Layer* const layer = registry->layer(id);
  if (!layer) return -EBADF;
  layer->bell = std::move(bell);
  if (layer->resume != Resume::kNone) layer->ring();
  return ear.release();
}

// Returns a Resume: whether the program has got the terminal back since the last call, and still
// has it.
int takeResume(int id) {
  const Locked registry;
  Layer* const layer = registry->layer(id);
  if (!layer) return static_cast<int>(Resume::kNone);
  // This call shows that the event loop runs, so the program is not stuck.
  if (!layer->worker) registry->unheard = {};
  const Resume resume = std::exchange(layer->resume, Resume::kNone);
  return static_cast<int>(registry->terminalOf(id)->lent() ? Resume::kNone : resume);
}

// Gives every terminal up until the next call, for an end that no handler of ours will see.
int holdTerminals(bool held) {
  const Locked registry;
  if (registry->ended) return 0;
  for (Terminal& terminal : registry->terminals) terminal.hold(held);
  if (!held) registry->noteContinue();
  registry->followForeground();
  return 0;
}

int announceStop() {
  expectContinue(Locked());
  return 0;
}

int rearm(int signal) {
  const Locked registry;
  if (!registry->terminals.empty()) arm(registry, signal);
  return 0;
}

int suspend() {
  // With no controlling terminal there is no shell to continue us.
  if (!hasControlling()) return -ENXIO;
  const Locked registry;
  stopGroup(registry);
  // The program has asked for this stop itself, so it had the terminal, and no child needs to be
  // waited for.
  for (Terminal& terminal : registry->terminals) terminal.stopWaiting();
  return 0;
}

int claimForeground(int fd) {
  const Locked registry;
  if (const int error = onForeground(fd, [&] { return tcsetpgrp(fd, getpgrp()); })) return error;
  if (!Registry::onLoan) registry->reassert();
  return 0;
}

int preserveOnExit() {
  const OwnersLock lock(owners.mutex);
  if (kDarwin) owners.cutter.start();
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

int keySignals() { return Registry::keySignals; }

bool isNonBlocking(int fd) { return !isBlocking(fd); }

}  // namespace

void exposeGuardCalls(Napi::Object exports) {
  expose<prepareGuards>(exports, "prepareGuards");
  expose<addGuard>(exports, "addGuard");
  expose<removeGuard>(exports, "removeGuard");
  expose<guardDescriptor>(exports, "guardDescriptor");
  expose<retireGuard>(exports, "retireGuard");
  expose<openBell>(exports, "openBell");
  expose<takeResume>(exports, "takeResume");
  expose<holdTerminals>(exports, "holdTerminals");
  expose<announceStop>(exports, "announceStop");
  expose<rearm>(exports, "rearm");
  expose<suspend>(exports, "suspend");
  expose<claimForeground>(exports, "claimForeground");
  expose<preserveOnExit>(exports, "preserveOnExit");
  expose<cutOffIfHarmful>(exports, "cutOffIfHarmful");
  expose<isControlling>(exports, "isControlling");
  expose<isLiveTerminal>(exports, "isLiveTerminal");
  expose<sameTerminal>(exports, "sameTerminal");
  expose<keySignals>(exports, "keySignals");
  expose<controllingPath>(exports, "controllingPath");
  expose<isNonBlocking>(exports, "isNonBlocking");
}

}  // namespace ttysig
