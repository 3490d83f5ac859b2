#include <dlfcn.h>
#include <termios.h>

#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>

#include "../base/bind.h"
#include "../node/exit_reset.h"
#include "../termios/pty.h"
#include "../termios/system_call.h"
#include "helper_thread.h"
#include "signal_handlers.h"

namespace ttysig {
namespace {

// The state that no signal handler touches. Its mutex keeps threads from adding and removing guards
// at the same time, and is taken before the registry's lock. Never destroyed, like the registry.
struct Owners {
  std::mutex mutex;
  std::map<napi_env, bool> isWorker;
  HelperThread pollThread{runPollThread, &Registry::pollWakeup};
  HelperThread redirectThread{runRedirectThread, &Registry::redirectWakeup};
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

// Removes the guards that match, the latest first. Also drops the terminals, handlers and threads
// that no other guard needs.
template <typename Matches>
void removeGuards(Matches matches) {
  // Freed after the lock is released.
  std::list<Guard> guards;
  std::list<GuardedTerminal> unguarded;
  bool none;
  {
    const Locked registry;
    if (registry->ended) return;
    auto& terminals = registry->terminals;
    for (auto next = terminals.begin(); next != terminals.end();) {
      const auto terminal = next++;
      for (const auto& all = terminal->guards();;) {
        const auto guard = std::find_if(all.rbegin(), all.rend(), matches);
        if (guard == all.rend()) break;
        terminal->remove(guard->id, guards);
      }
      if (terminal->guards().empty()) unguarded.splice(unguarded.end(), terminals, terminal);
    }
    noteLoans(registry);
    none = terminals.empty();
    if (none) removeHandlers(registry);
  }
  if (none) {
    owners.pollThread.stop();
    if (!Locked()->preserveOnExit) owners.redirectThread.stop();
  } else {
    owners.pollThread.wake();
  }
}

void onProcessEnd() {
  // What C code has buffered must go out before its descriptor is redirected.
  fflush(stdout);
  Locked()->end(ReleaseReason::kExit);
}

// When its event loop ends by itself, Node resets the terminal before the atexit handlers run
// (TearDownOncePerProcess). process.exit() skips this hook, so both are needed.
void onEnvironmentEnd(void* env) {
  const OwnersLock lock(owners.mutex);
  const bool worker = owners.isWorker[static_cast<napi_env>(env)];
  owners.isWorker.erase(static_cast<napi_env>(env));
  if (worker) {
    removeGuards([&](const Guard& guard) { return guard.worker == env; });
  } else {
    onProcessEnd();
  }
}

void prepareGuards(bool worker, napi_env env) {
  const OwnersLock lock(owners.mutex);
  [[maybe_unused]] static const int once = [] {
    // Node unloads an addon when the last worker that used it ends (~Environment).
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
}

int pushGuard(std::list<GuardedTerminal>& fresh, std::list<Guard>& guard, RawMode raw,
              const Termios& cooked, Termios& taken) {
  const Locked registry;
  auto& terminals = registry->terminals;
  if (terminals.empty()) installHandlers(registry);
  auto terminal = std::find_if(
      terminals.begin(), terminals.end(),
      [&](const GuardedTerminal& known) { return sameTerminal(known.fd(), fresh.front().fd()); });
  if (terminal == terminals.end()) {
    terminal = fresh.begin();
    terminals.splice(terminals.end(), fresh);
  }
  const int result = terminal->add(guard, raw, cooked, taken);
  for (const int signal : {SIGINT, SIGQUIT, SIGTSTP}) installHandler(registry, signal);
  noteLoans(registry);
  return result;
}

// Returns the guard's id; or 0, with the kernel's version in `values`, if it took only a part.
int addGuard(int fd, Termios* values, Termios* mask, const std::string& enter,
             const std::string& leave, int flags, RawMode raw, Termios* cooked, napi_env env) {
  if (!isatty(fd)) return -errno;
  Fd own = reopen(fd);
  if (!own) return -errno;
  const OwnersLock lock(owners.mutex);
  const auto owner = owners.isWorker.find(env);
  if (owner == owners.isWorker.end()) return -EINVAL;
  if (const int error = owners.pollThread.start()) return error;
  if (kDarwin) owners.redirectThread.start();

  const int id = ++owners.lastId;
  std::list<GuardedTerminal> fresh;
  fresh.emplace_back(std::move(own));
  std::list<Guard> guard;
  guard.push_back({id, owner->second ? env : nullptr, *mask, *values, enter, leave, flags});
  const int result = pushGuard(fresh, guard, raw, *cooked, *values);
  if (result == 0) {
    owners.pollThread.wake();
    return id;
  }
  removeGuards([](const Guard&) { return false; });
  return result == kNotApplied ? 0 : result;
}

// Returns whether the terminal is released, to the shell or to a child.
bool retireGuard(int id) {
  const Locked registry;
  GuardedTerminal* const terminal = registry->terminalOf(id);
  if (!terminal) return false;
  terminal->retire(*registry->guard(id));
  noteLoans(registry);
  registry->wakePollThread();
  return terminal->released();
}

void removeGuard(int id) {
  const OwnersLock lock(owners.mutex);
  removeGuards([&](const Guard& guard) { return guard.id == id; });
}

int guardDescriptor(int id) {
  const Locked registry;
  const GuardedTerminal* const terminal = registry->terminalOf(id);
  return terminal ? terminal->fd() : -EBADF;
}

// Returns a descriptor that becomes readable when the guard's JavaScript should call takeResume.
int openWakeup(int id) {
  Fd wakeup, readEnd;
  if (!openPair(wakeup, readEnd)) return -errno;
  // The send of macOS ignores MSG_DONTWAIT (xnu's sosendcheck).
  setNonBlocking(wakeup.get());
  const Locked registry;
  Guard* const guard = registry->guard(id);
  if (!guard) return -EBADF;
  guard->wakeup = std::move(wakeup);
  if (guard->resume != Resume::kNone) guard->wakeJavaScript();
  return readEnd.release();
}

// Returns a Resume: whether the program has got the terminal back since the last call, and still
// has it.
int takeResume(int id) {
  const Locked registry;
  Guard* const guard = registry->guard(id);
  if (!guard) return static_cast<int>(Resume::kNone);
  // This call shows that the event loop runs, so the program is not stuck.
  if (!guard->worker) registry->unhandledKey = {};
  // The program would draw over the question. It is told once that is answered.
  if (registry->terminalOf(id)->guards().any(GuardFlag::kSecret))
    return static_cast<int>(Resume::kNone);
  const Resume resume = std::exchange(guard->resume, Resume::kNone);
  return static_cast<int>(registry->terminalOf(id)->released() ? Resume::kNone : resume);
}

// Releases every terminal until the next call, for an end that no handler of ours will see.
void holdTerminals(bool held) {
  const Locked registry;
  if (registry->ended) return;
  for (GuardedTerminal& terminal : registry->terminals) terminal.hold(held);
  if (!held) registry->noteContinue();
  registry->followForeground();
}

void announceStop() { expectContinue(Locked()); }

void reinstallHandler(int signal) {
  const Locked registry;
  if (!registry->terminals.empty()) installHandler(registry, signal);
}

int suspend() {
  // With no controlling terminal there is no shell to continue us.
  if (!hasControlling()) return -ENXIO;
  const Locked registry;
  stopGroup(registry);
  // The program has asked for this stop itself, so it had the terminal, and no child needs to be
  // waited for.
  for (GuardedTerminal& terminal : registry->terminals) terminal.stopWaiting();
  return 0;
}

int claimForeground(int fd) {
  const Locked registry;
  if (const int error = onForeground(fd, [&] { return tcsetpgrp(fd, getpgrp()); })) return error;
  if (Registry::onLoan || registry->ended) return 0;
  for (GuardedTerminal& terminal : registry->terminals) terminal.reapply();
  registry->followForeground();
  return 0;
}

void preserveOnExit() {
  const OwnersLock lock(owners.mutex);
  if (kDarwin) owners.redirectThread.start();
  const Locked registry;
  registry->preserveOnExit = true;
  installHandler(registry, SIGINT);
  installHandler(registry, SIGTERM);
}

void redirectIfResetHarms(int fd) { Locked()->redirectIfResetHarms(fd); }

int keySignals() { return Registry::keySignals; }

bool isNonBlocking(int fd) { return !isBlocking(fd); }

// Whether any thread or process waits in a read. Only Linux tells, by the lock in its n_tty_read.
bool isBeingRead(int fd) {
  char none;
  return kLinux && !isBlocking(fd) && read(fd, &none, 0) == -1 && errno == EAGAIN;
}

const Exports exports = {CALL(prepareGuards),   CALL(addGuard),
                         CALL(removeGuard),     CALL(guardDescriptor),
                         CALL(retireGuard),     CALL(openWakeup),
                         CALL(takeResume),      CALL(holdTerminals),
                         CALL(announceStop),    CALL(reinstallHandler),
                         CALL(suspend),         CALL(claimForeground),
                         CALL(preserveOnExit),  CALL(redirectIfResetHarms),
                         CALL(isControlling),   CALL(isLiveTerminal),
                         CALL(sameTerminal),    CALL(keySignals),
                         CALL(controllingPath), CALL(isNonBlocking),
                         CALL(isBeingRead),     CALL(setNonBlocking)};

}  // namespace
}  // namespace ttysig
